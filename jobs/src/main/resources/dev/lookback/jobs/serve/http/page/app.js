// The frame: signing in, the tenant, the theme, and which view is shown.
import {current, go, link} from './address.js';
import {feed, follow} from './alert-feed.js';
import * as alerts from './alerts.js';
import * as api from './api.js';
import {dialog, el, failure, fill, notice, onSubmit} from './dom.js';
import {visible} from './format.js';
import {watchHealth} from './health.js';
import * as rule from './rule-editor.js';
import * as rules from './rules.js';
import * as search from './search.js';
import {FEW_TENANTS, tenants} from './tenants.js';

const VIEWS = new Map(Object.entries({search, rules, rule, alerts}));
const TITLES = {search: 'Search', rules: 'Rules', alerts: 'Alerts'};
const THEME = 'lookback-theme';

const byId = id => document.getElementById(id);
const main = byId('view');
const picker = byId('tenant');
let isSignedIn = false;
let key;

function route() {
  if (!isSignedIn) {
    return;
  }
  const {view: name, parameters} = current();
  const view = VIEWS.get(name) ?? search;
  const tab = view === rule ? 'rules' : VIEWS.has(name) ? name : 'search';
  const names = tenants.names();
  const usual = key ?? (tenants.access.allKeys && names.length <= FEW_TENANTS ? '' : names[0]);
  key = (parameters.key ?? usual) || (tenants.access.allKeys ? '' : names[0]);
  for (const each of Object.keys(TITLES)) {
    const anchor = byId('nav-' + each);
    anchor.ariaCurrent = each === tab ? 'page' : null;
    // The tab Search leads back to the latest search.
    const kept = each !== 'search' ? {} : view === search ? parameters : Object.fromEntries(new URLSearchParams(anchor.hash.split('?')[1]));
    anchor.href = link(each, {...kept, key});
  }
  document.title = `${TITLES[tab]} · Lookback`;
  showTenants();
  follow(key);
  const isNew = main.firstChild !== view.element;
  if (isNew) {
    fill(main, view.element);
  }
  view.show({...parameters, key});
  if (isNew && view === search && matchMedia('(hover: hover)').matches) {
    view.element.querySelector('.box').focus();
  }
  showUnseen();
}

function showTenants() {
  const names = [...new Set([...tenants.names(), key])].filter(Boolean);
  fill(picker,
      tenants.access.allKeys && el('option', {value: ''}, 'All tenants'),
      names.map(name => el('option', {value: name}, visible(name))),
      tenants.access.allKeys && el('option.other', {value: ''}, 'Another…'));
  picker.value = key;
}

picker.onchange = async () => {
  let chosen = picker.value;
  if (picker.selectedOptions[0].classList.contains('other')) {
    const name = el('input', {'aria-label': 'Tenant'});
    name.onkeyup = event => event.key === 'Enter' && name.value && name.closest('dialog').close('yes');
    chosen = await dialog('A tenant that has no text yet', name, 'Choose') ? name.value : key;
  }
  const {view, parameters} = current();
  go(parameters.edit ? 'rules' : view, {...(parameters.edit ? {} : parameters), key: chosen});
};

function showUnseen() {
  if (main.firstChild === alerts.element) {
    feed.unseen = 0;
    alerts.render();
  }
  Object.assign(byId('unseen'), {hidden: feed.unseen === 0, textContent: feed.unseen});
}

function showSignIn() {
  if (main.querySelector('.sign-in') && !api.hasToken()) {
    return;
  }
  const wasRefused = api.hasToken();
  isSignedIn = false;
  api.setToken(null);
  follow(null);
  picker.parentElement.hidden = byId('sign-out').hidden = true;
  const token = el('input', {type: 'password', name: 'token', required: true, pattern: '\\s*[!-~]+\\s*', autocomplete: 'current-password'});
  const onsubmit = onSubmit(() => {
    api.setToken(token.value.trim());
    start();
  });
  fill(main, el('form.card.stack.sign-in', {onsubmit},
      el('h1', {}, 'Sign in'),
      wasRefused && notice('error', 'This server does not know that token.'),
      el('label.field', {}, 'Token', token),
      el('button.primary', {}, 'Sign in'),
      el('p.muted', {}, 'Whoever runs this server makes one with ', el('code', {}, 'lookback token'), '. It is kept until you close this tab.')));
  token.focus();
}

async function start() {
  main.setAttribute('aria-busy', 'true');
  try {
    tenants.access = await api.access();
    // If the job is down, watchHealth says so, and past alerts can still be read.
    await tenants.refresh().catch(() => {});
    isSignedIn = true;
    picker.parentElement.hidden = false;
    Object.assign(byId('sign-out'), {hidden: !tenants.access.name, title: `Signed in as ${tenants.access.name}`});
    route();
  } catch (error) {
    if (error.status !== 401) {
      fill(main, failure(error, start));
    }
  }
  main.removeAttribute('aria-busy');
}

const prefersDark = matchMedia('(prefers-color-scheme: dark)');

function showTheme() {
  document.documentElement.dataset.theme = localStorage.getItem(THEME) ?? (prefersDark.matches ? 'dark' : 'light');
}

byId('theme').onclick = () => {
  const isDark = document.documentElement.dataset.theme !== 'dark';
  isDark === prefersDark.matches ? localStorage.removeItem(THEME) : localStorage.setItem(THEME, isDark ? 'dark' : 'light');
  showTheme();
};

// Loading the page afresh leaves nothing of this token's tenants behind.
byId('sign-out').onclick = () => {
  api.setToken(null);
  location.replace(location.pathname);
};

document.addEventListener('keydown', event => {
  const box = main.querySelector('.box');
  if (event.key === '/' && box && !event.target.matches('input, textarea, select')) {
    event.preventDefault();
    box.focus();
    box.select();
  }
});

prefersDark.onchange = showTheme;
addEventListener('hashchange', route);
addEventListener('signedout', () => isSignedIn ? location.reload() : showSignIn());
addEventListener('tenantschange', () => isSignedIn && showTenants());
addEventListener('alertschange', showUnseen);
showTheme();
watchHealth(byId('health'));
start();
