// The panel with the most frequent values of a field.
import * as api from './api.js';
import {el, fill, loader, notice, onSubmit} from './dom.js';
import {count, visible} from './format.js';
import {merge} from './query.js';

const SHOWN_VALUES = 10;
const SHOWN_FIELDS = 14;
const SAMPLED_LINES = 200;

/** The names that every input for a field suggests. */
const suggestions = document.body.appendChild(el('datalist', {id: 'field-names'}));

function namesIn(record) {
  const paths = (object, prefix) => Object.entries(object).flatMap(([name, value]) =>
      value?.constructor === Object ? paths(value, prefix + name + '.') : prefix + name);
  try {
    const json = JSON.parse(record);
    return json.constructor === Object ? paths(json, '') : [];
  } catch {
    return [...record.matchAll(/(?<!\S)([A-Za-z_][\w.-]*)=(?:"(?:\\.|[^"\\])*"|\S*)/g)].map(pair => pair[1]);
  }
}

/** Returns the fields that a regex and some records have, and suggests them from now on. */
export function learnFields(match, records) {
  const groups = [...String(match.regex ?? '').matchAll(/\(\?P?<(\w+)>/g)].map(group => group[1]);
  const names = [...new Set([...groups, ...records.slice(0, SAMPLED_LINES).flatMap(hit => namesIn(hit.record))])];
  fill(suggestions, names.map(value => el('option', {value})));
  return names;
}

/** onField takes the name of the field to count by, and onValue a value to filter by. */
export function topValues({key, query, field, names, onField, onValue}) {
  const values = el('div.values');
  const input = el('input', {name: 'top', list: 'field-names', placeholder: 'Another field', 'aria-label': 'Field to count by'});
  const choices = el('div.row.fields', {}, [...new Set([...names.slice(0, SHOWN_FIELDS), field].filter(Boolean))]
      .map(name => el('button', {type: 'button', value: name, onclick: () => show(name === field ? '' : name)}, visible(name))));
  const load = loader(values);

  function show(name) {
    field = name;
    onField(name);
    [...choices.children].forEach(choice => choice.setAttribute('aria-pressed', choice.value === name));
    load(async signal => name
        ? rows(name, merge(await api.command(key, {...query, limit: 0, groupBy: name}, signal)), onValue)
        : el('p.muted', {}, names.length > 0
            ? 'Choose a field to count the hits by.'
            : 'No JSON or name=value fields were seen here. Name one below, or in a regex: (?P<ip>\\S+)'));
  }

  show(field);
  return el('aside.card.stack', {}, el('h2', {}, 'Top values'), choices, values,
      el('form.stack', {onsubmit: onSubmit(() => show(input.value.trim()))}, input));
}

function rows(field, {firsts, count: total, rejections}, onValue) {
  const sums = new Map();
  for (const {group, count: hits} of firsts.flatMap(answer => answer.groups)) {
    sums.set(group[field], (sums.get(group[field]) ?? 0) + hits);
  }
  const isCut = firsts.some(answer => answer.groupCount > answer.groups.length);
  const distinct = firsts.length === 1 ? firsts[0].groupCount : sums.size;
  return [
    [...sums].sort((a, b) => b[1] - a[1]).slice(0, SHOWN_VALUES).map(([value, hits]) => {
      const text = value === null ? '(missing)' : visible(value) || '(empty)';
      const row = el('button', {type: 'button', title: 'Only ' + text, onclick: () => onValue(field, value)},
          el('span', {}, text), el('span', {}, hits.toLocaleString('en')));
      row.style.setProperty('--share', `${100 * hits / total}%`);
      return row;
    }),
    el('p.muted', {}, isCut && firsts.length > 1
        ? 'Each tenant lists only its top 100, so these counts may be low.' : count(distinct, 'value') + ' in all'),
    rejections.length > 0 && notice('error', `${count(rejections.length, 'tenant')} left out: ${rejections[0].reason}`),
  ];
}
