// The view Search.
import {damagedAddress, go, link} from './address.js';
import * as api from './api.js';
import {button, el, emptyState, loader, onSubmit} from './dom.js';
import {DAY, HOUR, MINUTE, SECOND, count, duration, localIso, time} from './format.js';
import {histogram} from './histogram.js';
import {lineList} from './lines.js';
import {encode, filtersOf, testFor, toMatch} from './match.js';
import {matchForm} from './match-form.js';
import {EVERY_LINE, caveats, lagOf, merge, run} from './query.js';
import {tenants} from './tenants.js';
import {learnFields, topValues} from './top-values.js';

const RANGES = new Map([['5min', 5 * MINUTE], ['15min', 15 * MINUTE], ['1h', HOUR], ['6h', 6 * HOUR], ['1d', DAY], ['7d', 7 * DAY]]);
const FIRST_LINES = 100;
const MAX_LINES = 1600;
const CONTEXT_LINES = 5;

/** All tenants together list about this many hits at first. */
const SHARED_LINES = 2000;

let shown = {};
const form = matchForm(submit);
const range = el('select', {name: 'range', 'aria-label': 'Time range', onchange: submit},
    el('option', {value: ''}, 'Whole window'),
    [...RANGES].map(([value, millis]) => el('option', {value}, 'Last ' + duration(millis))),
    el('option', {value: 'between'}, 'Between…'));
const [since, until] = ['since', 'until'].map(name => el('input', {name, type: 'datetime-local', step: 'any'}));
const between = el('div.row', {}, el('label.inline', {}, 'From', since), el('label.inline', {}, 'to', until),
    button('Whole window', () => change({range: '', since: '', until: ''}), '.link'));
const results = el('div.stack', {id: 'results'});
const load = loader(results);

export const element = el('div.stack', {},
    el('form.card.stack', {role: 'search', onsubmit: onSubmit(submit)},
        el('div.row', {}, form.box, range, el('button.primary', {}, 'Search')), form.options, form.editor, between),
    results);

export function show(parameters) {
  shown = parameters;
  range.value = parameters.since || parameters.until ? 'between' : parameters.range ?? '';
  between.hidden = range.value !== 'between';
  [since, until].forEach(input => { input.value = boundOf(input.name); });
  load(async signal => {
    form.write(parameters);
    return search(FIRST_LINES, signal);
  });
}

function boundOf(name) {
  return shown[name] ? localIso(Number(shown[name])).replace(/\.000$/, '') : '';
}

function change(parameters) {
  go('search', {...shown, ...parameters});
}

function submit() {
  if (!form.takeTypedFilter()) {
    return;
  }
  // A bound that was not edited keeps its number, because a local time can stand for two instants.
  const read = input => range.value !== 'between' || !input.value ? ''
      : Date.parse(input.value) === Date.parse(boundOf(input.name)) ? shown[input.name] : Date.parse(input.value);
  change({...form.read(), range: range.value, since: read(since), until: read(until)});
}

function timeRange() {
  const wrong = shown.range && shown.range !== 'between' && !RANGES.has(shown.range)
      ? 'range' : ['since', 'until'].find(name => !/^(-?\d+)?$/.test(shown[name] ?? ''));
  if (wrong) {
    throw damagedAddress(wrong);
  }
  if (RANGES.has(shown.range) && !shown.since && !shown.until) {
    return {since: api.serverNow() - RANGES.get(shown.range)};
  }
  return Object.fromEntries(['since', 'until'].filter(name => shown[name]).map(name => [name, Number(shown[name])]));
}

async function search(lines, signal) {
  const {key} = shown;
  const match = toMatch(shown);
  const query = {op: 'query', ...(match ?? EVERY_LINE), ...timeRange()};
  const share = key ? 1 : Math.min(1, SHARED_LINES / FIRST_LINES / tenants.windows.length);
  const limit = Math.ceil(lines * share);
  const result = await run(key, {...query, limit}, signal);
  const makeRule = match && el('a.button.push', {id: 'make-rule', href: link('rule', {key, ...form.read(), top: shown.top})}, 'Make a rule');
  const status = el('div.row', {}, el('p', {id: 'status', role: 'status'}, describe(result, match)), makeRule);
  if (result.count === 0) {
    return [caveats(result), status, nothingFound(result, query)];
  }
  const contextOf = async hit => {
    // Many lines can share a time, so the line's own text narrows the query.
    const all = [query.all ?? [], hit.record.split('\ufffd').filter(Boolean).slice(0, 1)].flat();
    const near = {...query, ...all.length > 0 && {all}, since: hit.ts, until: hit.ts + 1, context: CONTEXT_LINES, limit: limit + FIRST_LINES};
    return merge(await api.command(hit.key, near)).records.find(each => each.recordNumber === hit.recordNumber);
  };
  const hasMore = result.isTruncated || result.records.length > lines;
  const records = result.records.slice(0, lines);
  return [
    caveats(result),
    el('div.card.stack', {}, status, histogram(result, {onRange: (from, to) => change({range: '', since: from, until: to})})),
    el('div.results', {},
        el('div.card.flush', {},
            lineList(records, match ?? {}, {showKeys: !key, contextOf}),
            hasMore && el('div.row.more.muted', {}, `The newest ${count(records.length, 'line')}.`,
                lines < MAX_LINES ? button('Show more', () => load(next => search(4 * lines, next))) : ' Narrow the time to see others.')),
        topValues({
          key, query, field: shown.top, names: learnFields(query, records),
          onField(top) {
            if (!signal.aborted) {
              shown = {...shown, top};
              history.replaceState(null, '', link('search', shown));
              makeRule?.setAttribute('href', link('rule', {key, ...form.read(), top}));
            }
          },
          onValue: (field, value) => change({filter: encode([...filtersOf(shown), testFor(field, value)])}),
        })),
  ];
}

function describe(result, match) {
  const {summary, firsts} = result;
  const reach = summary ? tenants.span('').from : Math.min(firsts[0].windowStartTs, firsts[0].windowEndTs);
  const lag = lagOf(result);
  return [
    el('strong', {}, count(result.count, match ? 'hit' : 'line')),
    el('span.muted', {}, [
      (summary ? ` in ${summary.keysWithHits} of ${count(summary.keys, 'tenant')}` : ''),
      `took ${duration(result.millis)}`,
      Number.isFinite(reach) && `${summary ? 'the oldest' : 'the'} window reaches back to ${time(reach)}`,
      result.upTo > 0 && (lag < 2 * SECOND ? 'up to date' : `${duration(lag)} behind`),
    ].filter(part => part !== false).join(' · ')),
  ];
}

function nothingFound({summary, firsts}, query) {
  if (summary ? summary.keys === 0 : firsts[0].windowStartTs === undefined) {
    const url = new URL('api/text?key=' + encodeURIComponent(shown.key || 'acme').replaceAll("'", '%27'), location);
    return emptyState(summary ? 'There is no text yet' : 'This tenant has no text', el('p', {}, 'Send some lines, and search again:'),
        el('code', {}, `curl ${api.hasToken() ? '-H "Authorization: Bearer $TOKEN" ' : ''}--data-binary @app.log '${url}'`));
  }
  return emptyState('No line matches',
      el('p', {}, shown.regex ? 'The regex is in RE2 syntax.' : 'The box is searched as one piece of text, with its spaces.'),
      el('div.row', {},
          ('since' in query || 'until' in query) && button('Search the whole window', () => change({range: '', since: '', until: ''})),
          shown.case && button('Ignore case', () => change({case: ''})),
          !shown.regex && /[|*\\[(^$]/.test(shown.q ?? '') && button('Read it as a regex', () => change({regex: '1'})),
          shown.filter && button('Remove the filters', () => change({filter: ''})),
          shown.key && tenants.access.allKeys && button('Search all tenants', () => change({key: ''}))));
}
