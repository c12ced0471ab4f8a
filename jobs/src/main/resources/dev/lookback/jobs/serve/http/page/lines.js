// Lists records, with their hits marked.
import {el, loader, notice} from './dom.js';
import {mayBeCut, timeElement, visible} from './format.js';
import {mark} from './marks.js';

const MAX_KEY_CHARS = 24;

/**
 * With contextOf, a click on a line shows its neighbours. It takes a hit, and resolves to the same
 * hit with `before` and `after`, or to nothing if it has left the window.
 */
export function lineList(hits, match, {showKeys = false, contextOf} = {}) {
  const records = hits.map(hit => el('span.record', {}, visible(hit.record)));
  const list = el('ol.lines', {}, hits.map((hit, at) => {
    const parts = [timeElement(hit.ts), showKeys && el('span.key', {title: hit.key}, visible(hit.key)), records[at], cutMark(hit.record)];
    return contextOf ? expandable(parts, () => contextOf(hit), at === 0) : el('li.line', {}, parts);
  }));
  const longestKey = hits.reduce((most, hit) => Math.max(most, hit.key?.length ?? 0), 0);
  list.style.setProperty('--key-width', Math.min(MAX_KEY_CHARS, longestKey) + 'ch');
  list.onkeydown = moveFocus;
  mark(records, hits.map(hit => hit.record), match);
  return list;
}

function cutMark(text) {
  return mayBeCut(text) && el('span.tag.cut', {title: 'Only 1 KiB of a line is shown, but all of it is searched'}, '… 1 KiB');
}

/** The whole list is one stop for the Tab key, and the arrows move within it. */
function moveFocus(event) {
  const item = event.target.closest('li');
  const next = {ArrowDown: item?.nextElementSibling, ArrowUp: item?.previousElementSibling}[event.key];
  if (next) {
    event.preventDefault();
    next.firstChild.focus();
  }
}

function expandable(parts, fetchContext, isTabStop) {
  const line = el('button.line', {type: 'button', 'aria-expanded': false, tabIndex: isTabStop ? 0 : -1}, parts);
  const context = el('div.context', {hidden: true});
  const load = loader(context);
  line.onclick = event => {
    // Selecting text with the mouse ends in a click too.
    if (event.detail > 0 && !getSelection().isCollapsed) {
      return;
    }
    context.hidden = !context.hidden;
    line.setAttribute('aria-expanded', !context.hidden);
    if (!context.hidden) {
      load(async () => neighbours(await fetchContext()));
    }
  };
  return el('li', {}, line, context);
}

function neighbours(hit) {
  const plain = (text, classes = '') => el('div.line' + classes, {}, el('span.record', {}, visible(text) || ' '), cutMark(text));
  return hit
      ? [hit.before.map(text => plain(text)), plain(hit.record, '.own'), hit.after.map(text => plain(text))]
      : notice('warning', 'This line has left the window.');
}
