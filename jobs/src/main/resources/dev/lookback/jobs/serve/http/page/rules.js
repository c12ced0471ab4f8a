// The view Rules: the list.
import {link} from './address.js';
import * as api from './api.js';
import {button, dialog, el, emptyState, loader, notice, toast} from './dom.js';
import {count, tags, visible} from './format.js';
import {describeMatch, fromMatch} from './match.js';
import {describeCondition, toYaml} from './rule-text.js';
import {FEW_TENANTS, tenants} from './tenants.js';

const SHOWN_RULES = 500;

export const element = el('div.stack');
const load = loader(element);

/** Returns the rules in force for a tenant, or the shared ones if the key is ''. */
export async function rulesOf(key, signal) {
  return (await api.command(key, {op: 'rules'}, signal)).flatMap(part => part.rules);
}

export function show({key}) {
  load(async signal => {
    await tenants.refresh();
    const isComplete = key || tenants.names().length <= FEW_TENANTS;
    const owners = key || !isComplete ? [key] : ['', ...tenants.names()];
    const entries = (await Promise.all(owners.map(async owner => (await rulesOf(owner, signal))
        .filter(rule => owner === key || !rule.shared)
        .map(rule => ({rule, owner: rule.shared ? '' : owner}))))).flat();
    const search = el('input', {type: 'search', placeholder: 'Find a rule', 'aria-label': 'Find a rule'});
    const list = el('ol.entries', {id: 'rule-list'});
    search.oninput = () => {
      const found = entries.filter(({rule}) => JSON.stringify(rule).toLowerCase().includes(search.value.toLowerCase()));
      list.replaceChildren(...found.slice(0, SHOWN_RULES).map(entry => card(entry, () => show({key}))));
      if (found.length > SHOWN_RULES || found.length === 0) {
        list.append(el('li.muted', {}, found.length ? `The first ${SHOWN_RULES} of ${found.length}.` : 'No rule has this text.'));
      }
    };
    search.oninput();
    return [
      el('div.row', {}, el('h1', {}, count(entries.length, 'rule')), el('span.push'),
          entries.length > 0 && [search, button('Copy all as YAML', () => copy(entries))],
          el('a.button.primary', {href: link('rule', {key})}, 'New rule')),
      !isComplete && notice('info', 'These are the rules for all tenants. Choose a tenant to see its own.'),
      entries.length > 0 ? list : emptyState('No rules yet',
          el('p', {}, 'Search for something, and choose “Make a rule”. A new rule also looks back over the text that is there.'),
          el('a.button', {href: link('search', {key})}, 'Search')),
    ];
  });
}

function card({rule, owner}, reload) {
  const mayChange = tenants.access.write && (owner || tenants.access.allKeys);
  return el('li.card.stack', {},
      el('div.row', {}, el('h2', {}, visible(rule.id)), el('span.tag.accent', {}, visible(owner) || 'all tenants'), tags(rule.labels),
          el('span.push'),
          rule.abridged ? el('span.muted', {}, 'Too long to show whole') : [
            el('a.button', {href: link('search', {key: owner || (tenants.access.allKeys ? '' : undefined), ...fromMatch(rule)})}, 'Search'),
            button('Copy as YAML', () => copy([{rule, owner}])),
            mayChange && el('a.button', {href: link('rule', {key: owner, edit: rule.id})}, 'Edit'),
          ],
          mayChange && button('Remove', () => remove(rule, owner, reload), '.danger')),
      el('code', {}, visible(describeMatch(rule))),
      el('p.muted', {}, describeCondition(rule), ' ', rule.description));
}

async function copy(entries) {
  const whole = entries.filter(({rule}) => !rule.abridged);
  const omission = whole.length < entries.length ? `, without ${entries.length - whole.length} too long to list` : '';
  try {
    await navigator.clipboard.writeText(toYaml(whole));
    toast(`Copied ${count(whole.length, 'rule')} as YAML${omission}.`);
  } catch {
    // Browsers offer the clipboard only over HTTPS and on loopback.
    dialog('Copy this YAML' + omission, el('pre', {}, toYaml(whole)));
  }
}

async function remove({id}, owner, reload) {
  if (!await dialog(`Remove ${id}?`, el('p', {}, `It will raise no more alerts for ${owner || 'any tenant'}.`), 'Remove')) {
    return;
  }
  try {
    await api.command(owner, {op: 'unwatch', id});
    const stays = (await rulesOf(owner)).some(rule => rule.id === id);
    toast(!stays ? `Removed ${id}.`
        : owner ? `Removed ${id}. The shared rule of that name applies again.`
        : `${id} is in the job's rules file, and stays until it is removed there.`);
  } catch (error) {
    await dialog('The rule may still be there', notice('error', error.message));
  }
  reload();
}
