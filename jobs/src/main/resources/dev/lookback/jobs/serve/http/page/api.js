// The calls of the public HTTP API. The token lives only as long as the tab.

const TOKEN = 'lookback-token';
const BOUNDS = ['gt', 'gte', 'lt', 'lte'];

/** How far the server's clock is ahead of the browser's, in milliseconds. */
let clockLead = 0;

export function serverNow() {
  return Date.now() + clockLead;
}

export function setToken(token) {
  token ? sessionStorage.setItem(TOKEN, token) : sessionStorage.removeItem(TOKEN);
}

export function hasToken() {
  return sessionStorage.getItem(TOKEN) !== null;
}

/** Throws an error with the server's reason and status. A 401 also raises the event "signedout". */
async function request(path, options = {}) {
  const headers = {...options.headers};
  if (hasToken()) {
    headers.Authorization = 'Bearer ' + sessionStorage.getItem(TOKEN);
  }
  const response = await fetch('api/' + path, {...options, headers}).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  // The header has whole seconds, so a small difference means nothing.
  const lead = Date.parse(response.headers.get('Date')) - Date.now();
  clockLead = Math.abs(lead) > 30_000 ? lead : 0;
  if (!response.ok) {
    const body = await response.json().catch(() => ({}));
    if (response.status === 401) {
      dispatchEvent(new Event('signedout'));
    }
    throw Object.assign(new Error(body.reason ?? `The server answered ${response.status}.`),
        {status: response.status});
  }
  return response;
}

export async function access() {
  return (await request('access')).json();
}

/** A server that cannot be reached says nothing of its job, and each view reports that itself. */
export function isJobDown() {
  return fetch('healthz').then(response => response.status === 503, () => false);
}

/** Parses JSON. A filter's bound stays text if a JavaScript number would change it. */
export function parse(json) {
  return JSON.parse(json, (name, value, context) =>
      BOUNDS.includes(name) && typeof value === 'number' && context && context.source !== String(value)
          ? context.source : value);
}

/** Sends a command to a tenant, or to all if the key is '', and returns the lines of its reply. */
export async function command(key, fields, signal) {
  const body = JSON.stringify({...fields, ...(key ? {key} : {allKeys: true})});
  const response = await request('commands',
      {method: 'POST', headers: {'Content-Type': 'application/json'}, body, signal});
  return (await response.text()).split('\n').filter(Boolean).map(parse);
}

/** Calls onAlert for each past alert, then onLive, then onAlert for each new one, until it ends. */
export async function streamAlerts(parameters, {onAlert, onLive}, signal) {
  const response = await request('alerts?' + new URLSearchParams(parameters),
      {headers: {Accept: 'text/event-stream'}, signal});
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (rest + piece.value).split('\n');
    rest = lines.pop();
    for (const line of lines) {
      if (line === ': live') {
        onLive(Number(response.headers.get('Lookback-Dropped')));
      } else if (line.startsWith('data: ')) {
        const event = parse(line.slice('data: '.length));
        if (event.type === 'rejected') {
          throw new Error(event.reason);
        }
        onAlert(event);
      }
    }
  }
}
