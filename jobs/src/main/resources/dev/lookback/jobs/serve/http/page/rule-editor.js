// The view Rules: one rule's form, beside a preview of when it would have fired.
import {go, link} from './address.js';
import * as api from './api.js';
import {dialog, el, emptyState, failure, fill, loader, notice, onSubmit, toast} from './dom.js';
import {count, tags, timeElement, visible} from './format.js';
import {histogram} from './histogram.js';
import {lineList} from './lines.js';
import {MATCH_FIELDS, fromMatch, toMatch} from './match.js';
import {matchForm} from './match-form.js';
import {caveats, run} from './query.js';
import {describeCondition} from './rule-text.js';
import {rulesOf} from './rules.js';
import {tenants} from './tenants.js';
import {learnFields} from './top-values.js';

const TYPING_PAUSE_MILLIS = 250;
const PREVIEWED_LINES = 5;

const labelLine = pair => pair.join('=').replace(/\r\n?|\n/g, '\\n');

/** How each field is shown as text, and read from it. The others are text as they are. */
const CONVERSIONS = {
  threshold: {write: String, read: text => /^\d+$/.test(text) ? Number(text) : text},
  groupBy: {write: names => [].concat(names).join(', '), read: text => text.split(',').map(name => name.trim()).filter(Boolean)},
  labels: {
    write: labels => Object.entries(labels).map(labelLine).join('\n'),
    read: (text, before = {}) => Object.fromEntries(text.split('\n').filter(line => line.trim()).map(line => {
      const untouched = Object.entries(before).find(each => labelLine(each).trim() === line.trim());
      if (untouched) {
        return untouched;
      }
      const pair = line.match(/^([^=]+)=(.*)$/);
      if (!pair) {
        throw new Error(`Write each label as name=value, and not as “${line}”.`);
      }
      return [pair[1].trim(), pair[2].trim()];
    })),
  },
};

export const element = el('div');
const load = loader(element);

export function show(parameters) {
  load(async signal => {
    const {key, edit} = parameters;
    const rule = edit ? (await rulesOf(key, signal)).find(each => each.id === edit) : {groupBy: parameters.top};
    if (!rule || rule.abridged) {
      return emptyState(rule ? 'This rule is too long to edit here' : 'There is no such rule',
          el('a.button', {href: link('rules', {key})}, 'All rules'));
    }
    return editor(key, rule, edit ? fromMatch(rule) : parameters);
  });
}

/** A new rule's draft is kept in the address, so that it outlasts a reload or a change of tenant. */
function editor(key, original, draft) {
  const match = matchForm(schedulePreview);
  match.write(draft);
  const initialMatch = JSON.stringify(match.read());
  const inputs = [];
  const field = (name, label, placeholder, tag = 'input', more = {}) => {
    const value = original[name] ? (CONVERSIONS[name]?.write ?? String)(original[name]) : '';
    const input = el(tag, {name, placeholder, value, autocomplete: 'off', spellcheck: false, ...more});
    inputs.push({name, input, initial: input.value});
    input.value = draft[name] ?? input.value;
    return el('label.field', {}, label, input);
  };
  const lookback = el('input', {type: 'checkbox', name: 'lookback', checked: original.lookback !== false && draft.lookback !== 'off'});
  const saveButton = el('button.primary', {id: 'save', disabled: !tenants.access.write}, 'Save rule');
  const problem = el('div');
  const preview = el('div.stack', {id: 'preview'});
  const loadPreview = loader(preview);
  let timer;

  /** A field that was not touched keeps its value exactly, even if its text cannot show it. */
  function read() {
    const isMatchKept = original.id && JSON.stringify(match.read()) === initialMatch;
    const rule = isMatchKept ? Object.fromEntries(MATCH_FIELDS.map(name => [name, original[name]])) : {...toMatch(match.read())};
    rule.lookback = lookback.checked;
    for (const {name, input, initial} of inputs) {
      if (initial && input.value === initial) {
        rule[name] = original[name];
      } else if (input.value.trim()) {
        rule[name] = (CONVERSIONS[name]?.read ?? String)(input.value.trim(), original[name]);
      }
    }
    return rule;
  }

  function schedulePreview() {
    clearTimeout(timer);
    preview.setAttribute('aria-busy', 'true');
    timer = setTimeout(() => {
      if (!original.id && form.isConnected) {
        const typed = Object.fromEntries(inputs.map(({name, input}) => [name, input.value]));
        history.replaceState(null, '', link('rule', {key, ...match.read(), ...typed, lookback: lookback.checked ? '' : 'off'}));
      }
      loadPreview(async signal => toMatch(match.read())
          ? previewOf(key, read(), signal)
          : el('p.empty', {}, 'Type what to match, and see here when the rule would have fired.'));
    }, TYPING_PAUSE_MILLIS);
  }

  async function save() {
    if (!match.takeTypedFilter()) {
      return;
    }
    saveButton.disabled = true;
    fill(problem);
    try {
      await saveRule(key, read(), original.id);
    } catch (error) {
      fill(problem, failure(error));
    }
    saveButton.disabled = false;
  }

  const form = el('form.card.stack', {onsubmit: onSubmit(save), oninput: schedulePreview},
      el('div.row', {}, el('h1', {}, original.id ? 'Edit rule' : 'New rule'), el('span.tag.accent', {}, visible(key) || 'all tenants')),
      field('id', 'Name', 'such as brute-force', 'input', {required: true, readOnly: Boolean(original.id), pattern: '.*\\S.*'}),
      el('label.field', {}, 'Text to find', match.box), match.options, match.editor,
      el('div.grid', {},
          field('threshold', 'Fire after so many lines', '1', 'input', {inputMode: 'numeric'}),
          field('within', 'Within', 'any time, or 1min'),
          field('groupBy', 'Count for each', 'a field, such as ip', 'input', {list: 'field-names'}),
          field('cooldown', 'Then stay quiet for', 'no time, or 10min')),
      el('details', {open: ['distinct', 'absentFor', 'labels', 'description'].some(name => original[name] || draft[name]) || !lookback.checked},
          el('summary', {}, 'Labels, description and more'),
          el('div.stack', {},
              el('div.grid', {},
                  field('distinct', 'Count different values of', 'a field, such as user', 'input', {list: 'field-names'}),
                  field('absentFor', 'Or fire after silence of', 'such as 5min')),
              field('labels', 'Labels, one on each line', 'severity=critical', 'textarea', {rows: 2}),
              field('description', 'Description', 'What to do when it fires', 'textarea', {rows: 2}),
              el('label.inline', {}, lookback, 'Look back over the window when saved'))),
      problem,
      el('div.row', {}, saveButton, el('a.button', {href: link('rules', {key})}, 'Cancel'),
          !tenants.access.write && el('span.muted', {}, 'Your token may preview rules, but not save them.')));
  schedulePreview();
  return el('div.editor', {}, form, el('section.card.stack', {'aria-label': 'Preview'}, el('h1', {}, 'Preview'), preview));
}

async function previewOf(key, {id, absentFor, ...rule}, signal) {
  const result = await run(key, {...rule, op: 'preview', limit: PREVIEWED_LINES}, signal);
  const alerts = result.firsts.flatMap(answer => answer.alerts.map(alert => ({...alert, key: answer.key}))).sort((a, b) => b.ts - a.ts);
  const total = result.firsts.reduce((sum, answer) => sum + answer.alertCount, 0);
  const firings = absentFor ? [] : alerts.slice(0, 100);
  learnFields(rule, result.records);
  return [
    caveats(result),
    el('p', {id: 'verdict', role: 'status'},
        el('strong', {}, absentFor ? 'Silence cannot be previewed.' : `It would have raised ${count(total, 'alert')}`),
        absentFor ? ` The window has ${count(result.count, 'hit')}.` : ` from ${count(result.count, 'hit')}. `,
        el('span.muted', {}, ' ', describeCondition({...rule, absentFor}))),
    result.count === 0 ? notice('info', 'No line in the window matches. The rule will judge new lines all the same.') : [
      histogram(result, {firings}),
      el('div.firings', {tabIndex: 0, hidden: firings.length === 0, 'aria-label': 'Alerts'},
          firings.map(alert => el('div.row', {}, timeElement(alert.ts), !key && el('span.tag.accent', {}, visible(alert.key)), tags(alert.group))),
          total > firings.length && el('p.muted', {}, `Only the newest ${firings.length} are listed and marked.`)),
      el('h2', {}, 'The newest matching lines'),
      lineList(result.records.slice(0, PREVIEWED_LINES), rule, {showKeys: !key}),
    ],
  ];
}

async function saveRule(key, rule, editedId) {
  const isTaken = !editedId && (await rulesOf(key)).some(each => each.id === rule.id);
  if (isTaken && !await dialog(`Replace ${rule.id}?`, el('p', {}, 'A rule of this name is in force already.'), 'Replace')) {
    return;
  }
  const reply = await api.command(key, {...rule, op: 'watch'});
  const raised = reply.filter(line => line.type === 'alert').length;
  const remarks = [
    ...reply.at(-1).warnings ?? [],
    ...reply.filter(line => line.type === 'rejected').map(each => `${each.key}: ${each.reason}`),
  ];
  if (remarks.length > 0) {
    await dialog('Saved, with warnings', remarks.slice(0, 20).map(remark => notice('warning', remark)));
  }
  toast(`Saved ${rule.id}.` + (raised > 0 ? ` Looking back, it raised ${count(raised, 'alert')}.` : ''));
  dispatchEvent(new CustomEvent('lookedback', {detail: reply.filter(line => line.type === 'alert')}));
  go(raised > 0 ? 'alerts' : 'rules', {key});
}
