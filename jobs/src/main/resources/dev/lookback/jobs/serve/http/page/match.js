// A match has three forms: the API's fields, the address's parameters, and words.
//
// The parameters are q (the box), regex and case (the switches), filter (a JSON array of tests) and
// also (a JSON object with the API's fields that the box cannot hold).
import {damagedAddress} from './address.js';
import {parse} from './api.js';
import {mayBeCut} from './format.js';

export const SIGNS = {
  equals: '=', contains: 'contains', startsWith: 'starts with', endsWith: 'ends with',
  regex: 'matches', gt: '>', gte: '≥', lt: '<', lte: '≤', cidr: 'in network',
};

const TEXT_FIELDS = ['pattern', 'regex', 'all', 'none'];
export const MATCH_FIELDS = [...TEXT_FIELDS, 'filter', 'ignoreCase'];

function parsed(json, name, isRight) {
  try {
    const value = parse(json);
    if (isRight(value)) {
      return value;
    }
  } catch {
    // The error below says more than the parser's.
  }
  throw damagedAddress(name);
}

const isObject = value => value?.constructor === Object;

export function filtersOf(parameters) {
  return parsed(parameters.filter || '[]', 'filter', value => Array.isArray(value) && value.every(isObject));
}

/** Only the fields of a match are let through, so that a link cannot change what a command does. */
export function alsoOf(parameters) {
  return parsed(parameters.also || '{}', 'also', value =>
      isObject(value) && Object.keys(value).every(name => TEXT_FIELDS.includes(name)));
}

export function encode(value) {
  return Object.keys(value).length > 0 ? JSON.stringify(value) : '';
}

/** Returns the API's fields, or null if the parameters ask for nothing. */
export function toMatch(parameters) {
  const match = alsoOf(parameters);
  const filter = filtersOf(parameters);
  if (parameters.q && parameters.regex) {
    if (match.regex) {
      throw new Error('A search takes one regex. Remove the other, or switch Regex off.');
    }
    match.regex = parameters.q;
  } else if (parameters.q && match.pattern) {
    match.all = [parameters.q].concat(match.all ?? []);
  } else if (parameters.q) {
    match.pattern = parameters.q;
  }
  if (filter.length > 0) {
    match.filter = filter.length === 1 ? filter[0] : filter;
  }
  return Object.keys(match).length === 0 ? null : {...match, ignoreCase: !parameters.case};
}

/** The reverse of toMatch. It keeps a match's meaning, but not always its spelling. */
export function fromMatch({pattern, regex, all, none, filter, ignoreCase}) {
  const also = JSON.parse(JSON.stringify({pattern, regex, all, none}));
  const inBox = ['pattern', 'regex'].find(name => typeof also[name] === 'string' && !/[\r\n]/.test(also[name]));
  const q = also[inBox];
  delete also[inBox];
  return {
    q,
    regex: inBox === 'regex' ? '1' : '',
    case: ignoreCase ? '' : '1',
    filter: encode([].concat(filter?.and ?? filter ?? [])),
    also: encode(also),
  };
}

/**
 * Returns the test that a field has a value, or is missing if that is null. Of a value that was cut, or
 * has bytes that are not UTF-8, only the start is known.
 */
export function testFor(field, value) {
  if (value === null) {
    return {field, exists: false};
  }
  const start = value.split('\ufffd')[0];
  return start === value && !mayBeCut(value) ? {field, equals: value}
      : start ? {field, startsWith: start} : {field, exists: true};
}

export function describeFilter(filter) {
  if (filter?.not) {
    return `not (${describeFilter(filter.not)})`;
  }
  const joint = ['and', 'or'].find(name => Array.isArray(filter?.[name]));
  if (joint) {
    return '(' + filter[joint].map(describeFilter).join(` ${joint} `) + ')';
  }
  return Object.entries(filter ?? {})
      .filter(([name]) => name !== 'field')
      .map(([name, value]) => name === 'exists'
          ? `${filter.field} ${value ? 'exists' : 'is missing'}`
          : `${filter.field} ${SIGNS[name] ?? name} ${[].concat(value).join(' or ')}`)
      .join(' and ');
}

export function describePart(name, value) {
  const texts = [].concat(value).map(each => JSON.stringify(each));
  return {
    pattern: texts.join(' or '),
    regex: `regex ${value}`,
    all: 'with ' + texts.join(' and '),
    none: 'without ' + texts.join(' or '),
  }[name];
}

export function describeMatch(match) {
  return [
    ...TEXT_FIELDS.filter(name => match[name]).map(name => describePart(name, match[name])),
    match.filter && describeFilter(match.filter),
    match.ignoreCase && 'any case',
  ].filter(Boolean).join(', ');
}
