// Keeps the latest alerts of one tenant, or of all, up to date in every view.
import * as api from './api.js';

export const KEPT_ALERTS = 300;
const RETRY_MILLIS = 2000;

/** It raises the event "alertschange" whenever any of this changes. */
export const feed = {
  /** By alertId, oldest first. The past is in order of time, and what came since in order of arrival. */
  alerts: new Map(),
  isLoaded: false,
  error: null,
  dropped: 0,
  unseen: 0,
};

let followedKey = null;
let connection;
let isAnnounced = false;

function announce() {
  if (!isAnnounced) {
    isAnnounced = true;
    setTimeout(() => {
      isAnnounced = false;
      dispatchEvent(new Event('alertschange'));
    }, 50);
  }
}

/** Twice as many are remembered as are shown, so that connecting again brings none back as new. */
function add(alert) {
  if (!feed.alerts.has(alert.alertId)) {
    feed.alerts.set(alert.alertId, alert);
    feed.unseen += feed.isLoaded ? 1 : 0;
    if (feed.alerts.size > 2 * KEPT_ALERTS) {
      feed.alerts.delete(feed.alerts.keys().next().value);
    }
    announce();
  }
}

async function connect() {
  connection?.abort();
  connection = new AbortController();
  const {signal} = connection;
  const onLive = dropped => {
    if (!feed.isLoaded || feed.error) {
      Object.assign(feed, {isLoaded: true, error: null, dropped});
      announce();
    }
  };
  // A browser allows few connections to one server, so a hidden tab gives up its stream.
  while (followedKey !== null && !document.hidden && !signal.aborted) {
    const error = await api.streamAlerts({limit: KEPT_ALERTS, ...followedKey && {key: followedKey}}, {onAlert: add, onLive}, signal)
        .catch(cause => cause);
    if (!signal.aborted) {
      feed.error = error instanceof TypeError || !error ? new Error('the connection was lost.') : error;
      announce();
      await new Promise(resolve => setTimeout(resolve, RETRY_MILLIS));
    }
  }
}

/** Follows a tenant, or all if the key is '', or nothing if it is null. */
export function follow(key) {
  if (key !== followedKey) {
    followedKey = key;
    Object.assign(feed, {alerts: new Map(), isLoaded: false, error: null, dropped: 0, unseen: 0});
    announce();
    connect();
  }
}

document.addEventListener('visibilitychange', connect);

// Behind Kafka, the stream has a saved rule's alerts only after the next checkpoint.
addEventListener('lookedback', ({detail}) => detail.forEach(add));
