// What the caller may do, and the tenants that have text.
import * as api from './api.js';

const FRESH_MILLIS = 10_000;

export const tenants = {
  access: {keys: [], allKeys: false, write: false},

  /** Each tenant's window, as the command "keys" lists it. */
  windows: [],

  listedAt: -Infinity,

  /** Lists the tenants again, unless that was done just now. Raises the event "tenantschange". */
  async refresh() {
    if (this.windows.length > 0 && performance.now() - this.listedAt < FRESH_MILLIS) {
      return;
    }
    this.windows = (await api.command('', {op: 'keys'})).flatMap(part => part.keys);
    this.listedAt = performance.now();
    dispatchEvent(new Event('tenantschange'));
  },

  names() {
    return [...new Set([...this.access.keys, ...this.windows.map(each => each.key)])].sort();
  },

  /** Returns the times that a tenant's text spans, or all tenants' if the key is ''. */
  span(key) {
    const chosen = this.windows.filter(each => !key || each.key === key);
    return {
      from: chosen.reduce((least, each) => Math.min(least, each.windowStartTs, each.windowEndTs), Infinity),
      to: chosen.reduce((most, each) => Math.max(most, each.windowStartTs, each.windowEndTs), -Infinity),
    };
  },
};

/** With no more tenants than this, the page asks all of them without being told to. */
export const FEW_TENANTS = 20;
