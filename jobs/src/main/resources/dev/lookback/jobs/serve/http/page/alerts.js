// The view Alerts.
import {go, link} from './address.js';
import {KEPT_ALERTS, feed} from './alert-feed.js';
import {button, el, emptyState, fill, notice, toast} from './dom.js';
import {MINUTE, count, tags, timeElement, visible} from './format.js';
import {lineList} from './lines.js';
import {encode, filtersOf, fromMatch, testFor} from './match.js';
import {rulesOf} from './rules.js';

/** A search for an alert's lines also covers this much time around them. */
const MARGIN = 5 * MINUTE;

let key = '';
const state = el('span');
const remarks = el('div.stack');
const list = el('ol.entries', {id: 'alert-list'});
const cards = new Map();

export const element = el('div.stack', {}, el('div.row', {}, el('h1', {}, 'Alerts'), state), remarks, list);

export function show(parameters) {
  key = parameters.key;
  render();
}

/** Cards that are shown already stay in place, so that a new alert closes none and takes no focus. */
export function render() {
  const alerts = [...feed.alerts.values()].slice(-KEPT_ALERTS);
  const ids = new Set(alerts.map(alert => alert.alertId));
  for (const [id, shown] of cards) {
    if (!ids.has(id)) {
      shown.remove();
      cards.delete(id);
    }
  }
  let older = null;
  for (const alert of alerts) {
    if (!cards.has(alert.alertId)) {
      cards.set(alert.alertId, list.insertBefore(card(alert), older));
    }
    older = cards.get(alert.alertId);
  }
  const isForbidden = feed.error?.status === 403;
  fill(state, feed.isLoaded && !feed.error
      ? el('span.tag.good', {}, '● live') : !isForbidden && el('span.tag.warning', {}, 'connecting…'));
  fill(remarks,
      feed.error && notice('error', !isForbidden && 'New alerts are not shown for now: ', feed.error.message),
      (feed.dropped > 0 || alerts.length === KEPT_ALERTS) && notice('info', 'Only the latest alerts are listed.'),
      feed.isLoaded && alerts.length === 0 && emptyState('No alerts',
          el('p', {}, 'They appear here as soon as a rule fires.'), el('a.button', {href: link('rules', {key})}, 'See the rules')));
}

function card(alert) {
  const newestFirst = alert.hits.toReversed();
  return el('li.card.stack.alert' + (alert.lookback ? '.looked-back' : ''), {},
      el('div.row', {}, timeElement(alert.ts), el('h2', {}, visible(alert.id)), el('span.tag.accent', {}, visible(alert.key)),
          alert.lookback && el('span.tag.warning', {title: 'Found in text from before the rule existed'}, 'look-back'),
          tags(alert.group), tags(alert.labels),
          alert.firings > 1 && el('span.muted', {}, count(alert.firings, 'firing')),
          button('Show in search', () => search(alert), '.push')),
      alert.description && el('p.muted', {}, alert.description),
      alert.hits.length === 0 ? el('p.muted', {}, 'Nothing matched in time.') : lineList(newestFirst.slice(0, 1), {}),
      alert.hits.length > 1 && el('details', {}, el('summary', {}, count(alert.hits.length - 1, 'earlier line')), lineList(newestFirst.slice(1), {})));
}

async function search(alert) {
  const rules = await rulesOf(alert.key).catch(() => []);
  const rule = rules.find(each => each.id === alert.id && !each.abridged);
  const match = rule ? fromMatch(rule) : {};
  if (rule) {
    match.filter = encode([...filtersOf(match), ...Object.entries(alert.group ?? {}).map(pair => testFor(...pair))]);
  } else {
    toast('The rule is not available, so these are all lines of that time.');
  }
  // An absence has no lines, so its search reaches back to the last ones before it.
  const times = alert.hits.map(hit => hit.ts);
  const margin = rule ? MARGIN : 0;
  go('search', {
    key: alert.key, ...match,
    since: times.length > 0 ? Math.min(...times) - margin : '',
    until: Math.max(alert.ts, ...times) + (margin || 1),
  });
}
