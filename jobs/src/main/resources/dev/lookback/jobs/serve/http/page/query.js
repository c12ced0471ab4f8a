// Runs a query or a preview on one tenant or on all, and merges the answers.
import * as api from './api.js';
import {notice} from './dom.js';
import {DAY, HOUR, MINUTE, SECOND, count, duration, time} from './format.js';
import {tenants} from './tenants.js';

const BARS = 120;
const WIDTHS = [1, 10, 100, ...[1, 2, 5, 10, 30].flatMap(n => [n * SECOND, n * MINUTE]),
  HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 7 * DAY, 30 * DAY].sort((a, b) => a - b);

/** Even an idle Kafka job stays about this far behind the clock, with its default settings. */
const USUAL_LAG = 15 * SECOND;

const MAX_NOTICES = 5;

/** The match that every line has once. */
export const EVERY_LINE = {regex: '^'};

/** Asks for the command's answers with a histogram that suits the range of time. */
export async function run(key, fields, signal) {
  await tenants.refresh();
  const span = tenants.span(key);
  const from = fields.since ?? span.from;
  const to = fields.until ?? (fields.since === undefined ? span.to : api.serverNow());
  const wanted = Number.isFinite(to - from) ? (to - from) / BARS : SECOND;
  let width = WIDTHS.find(each => each >= Math.max(wanted, fields.until ? 1 : SECOND)) ?? Math.ceil(wanted / DAY) * DAY;
  const ask = () => api.command(key, {...fields, histogram: width + 'ms'}, signal);
  const began = performance.now();
  const lines = await ask().catch(error => {
    // Lines out of order can span much more time than a window's first and last do.
    if (!error.message.startsWith('histogram')) {
      throw error;
    }
    width = 30 * DAY;
    return ask();
  });
  return {...merge(lines), width, from, to, millis: performance.now() - began, until: fields.until};
}

export function merge(lines) {
  const answers = lines.filter(line => line.type === 'answer');
  const firsts = [...new Map(answers.toReversed().map(answer => [answer.key, answer])).values()];
  const summary = lines.find(line => line.type === 'summary');
  const buckets = new Map();
  for (const bucket of firsts.flatMap(answer => answer.histogram ?? [])) {
    buckets.set(bucket.ts, (buckets.get(bucket.ts) ?? 0) + bucket.count);
  }
  const whole = summary ?? firsts[0];
  return {
    firsts,
    summary,
    buckets,
    count: whole.count,
    upTo: whole.upTo,
    warnings: whole.warnings ?? [],
    rejections: lines.filter(line => line.type === 'rejected'),
    ...newestRecords(answers),
  };
}

/**
 * Returns one hit for each record, newest first. If a tenant has more hits than it lists, the list
 * ends at its oldest listed one, because that tenant's lines would be missing from there on.
 */
function newestRecords(answers) {
  const records = new Map();
  const oldestListed = new Map();
  for (const {key, hits, truncated} of answers) {
    hits.forEach(hit => records.set(`${hit.recordNumber} ${key}`, {...hit, key}));
    if (truncated && !oldestListed.has(key)) {
      oldestListed.set(key, hits.reduce((least, hit) => Math.min(least, hit.ts), Infinity));
    }
  }
  const horizon = [...oldestListed.values()].reduce((a, b) => Math.max(a, b), -Infinity);
  const isOneTenant = answers.every(answer => answer.key === answers[0].key);
  return {
    isTruncated: oldestListed.size > 0,
    records: [...records.values()]
        .filter(hit => isOneTenant || hit.ts >= horizon)
        .sort((a, b) => b.ts - a.ts || b.recordNumber - a.recordNumber),
  };
}

/** Returns by how many milliseconds the job was behind the time that the query is about. */
export function lagOf(result) {
  return Math.min(result.until ?? Infinity, api.serverNow() - result.millis) - result.upTo;
}

/** Returns a notice for everything that makes a result less than it seems. */
export function caveats(result) {
  const hidden = result.rejections.length - MAX_NOTICES;
  return [
    lagOf(result) > USUAL_LAG && notice('warning', result.upTo === 0
        ? 'The job has not yet read all its input, so lines may be missing.'
        : `The job is ${duration(lagOf(result))} behind. Lines after ${time(result.upTo)} may be missing.`),
    result.rejections.slice(0, MAX_NOTICES).map(each => notice('error', `${each.key} was not searched: ${each.reason}`)),
    hidden > 0 && notice('error', `Nor were ${count(hidden, 'other tenant')}.`),
    result.warnings.map(warning => notice('warning', warning)),
  ];
}
