// The address bar holds the view and all its parameters, after the #, so that no proxy logs them.

export function current() {
  const [, view, query] = location.hash.match(/^#?([a-z]*)\??(.*)$/s);
  return {view: view || 'search', parameters: Object.fromEntries(new URLSearchParams(query))};
}

export function damagedAddress(parameter) {
  return new Error(`The address is damaged: its "${parameter}" cannot be read.`);
}

/** Leaves out empty parameters, except that an empty key stands for all tenants. */
export function link(view, parameters) {
  const given = Object.entries(parameters)
      .filter(([name, value]) => value !== undefined && (value !== '' || name === 'key'));
  return `#${view}?${new URLSearchParams(given)}`;
}

/** Shows a view, also if the address stays the same. */
export function go(view, parameters) {
  const target = link(view, parameters);
  if (target !== location.hash) {
    history.pushState(null, '', target);
  }
  dispatchEvent(new Event('hashchange'));
}
