// The box, the switches and the field filters, which searches and rules share.
import {button, el, fill} from './dom.js';
import {visible} from './format.js';
import {SIGNS, alsoOf, describeFilter, describePart, encode, filtersOf} from './match.js';

const TESTS = {
  'is': (field, value) => ({field, equals: value}),
  'is not': (field, value) => ({not: {field, equals: value}}),
  ...Object.fromEntries(Object.entries(SIGNS).filter(([name]) => name !== 'equals')
      .map(([name, sign]) => [sign, (field, value) => ({field, [name]: value})])),
  'exists': field => ({field, exists: true}),
  'is missing': field => ({field, exists: false}),
};

/** onChange is called when a switch or a filter changes, but not for typing in the box. */
export function matchForm(onChange) {
  let filters = [];
  let also = {};
  const box = el('input.box', {
    name: 'q', type: 'text', autocomplete: 'off', spellcheck: false, autocapitalize: 'off',
    placeholder: 'Text to find, anywhere in a line', 'aria-label': 'Text to find',
  });
  const matchCase = el('input', {type: 'checkbox', name: 'case', onchange: onChange});
  const regex = el('input', {type: 'checkbox', name: 'regex', onchange: onChange});
  const chips = el('span.row');

  const field = el('input', {name: 'field', placeholder: 'field', 'aria-label': 'Field', list: 'field-names'});
  const value = el('input', {name: 'value', placeholder: 'value', 'aria-label': 'Value'});
  const test = el('select', {name: 'test', 'aria-label': 'Test'}, Object.keys(TESTS).map(name => el('option', {}, name)));
  test.onchange = () => { value.hidden = TESTS[test.value].length === 1; };
  const opener = button('+ Field filter', () => showEditor(editor.hidden), '.link');
  const editor = el('div.row.filter-editor', {hidden: true}, field, test, value, button('Add filter', addFilter));
  editor.onkeydown = event => {
    if (event.key === 'Enter' && event.target instanceof HTMLInputElement) {
      event.preventDefault();
      addFilter();
    } else if (event.key === 'Escape') {
      showEditor(false);
    }
  };

  function showEditor(isShown) {
    editor.hidden = !isShown;
    opener.setAttribute('aria-expanded', isShown);
    (isShown ? field : opener).focus();
  }

  function addFilter() {
    if (!field.value.trim()) {
      field.focus();
      return;
    }
    takeTypedFilter();
    onChange();
  }

  /** Adds the filter that stands in the open editor. Returns false if it lacks its field. */
  function takeTypedFilter() {
    if (editor.hidden || !(field.value.trim() || value.value)) {
      return true;
    }
    field.setCustomValidity(field.value.trim() ? '' : 'Name the field, or close this filter.');
    const isWhole = field.reportValidity();
    field.setCustomValidity('');
    if (isWhole) {
      filters.push(TESTS[test.value](field.value.trim(), value.value));
      field.value = value.value = '';
      showEditor(false);
      showChips();
    }
    return isWhole;
  }

  function chip(words, remove) {
    const onclick = () => {
      remove();
      showChips();
      opener.focus();
      onChange();
    };
    return el('span.chip', {}, el('code', {}, visible(words)),
        el('button.quiet', {type: 'button', onclick, 'aria-label': 'Remove ' + words}, '×'));
  }

  function showChips() {
    fill(chips,
        Object.entries(also).map(([name, part]) => chip(describePart(name, part), () => delete also[name])),
        filters.map((filter, at) => chip(describeFilter(filter), () => filters.splice(at, 1))));
    chips.hidden = !chips.hasChildNodes();
  }

  return {
    box,
    options: el('div.row', {},
        el('label.inline', {}, matchCase, 'Match case'), el('label.inline', {}, regex, 'Regex'), chips, opener),
    editor,
    takeTypedFilter,

    read: () => ({
      q: box.value, regex: regex.checked ? '1' : '', case: matchCase.checked ? '1' : '',
      filter: encode(filters), also: encode(also),
    }),

    write(parameters) {
      box.value = parameters.q ?? '';
      regex.checked = Boolean(parameters.regex);
      matchCase.checked = Boolean(parameters.case);
      filters = filtersOf(parameters);
      also = alsoOf(parameters);
      showChips();
    },
  };
}
