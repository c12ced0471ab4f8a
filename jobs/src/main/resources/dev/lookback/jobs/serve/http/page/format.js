// Writes numbers, times and names for people. Times are in the browser's zone.
import {el} from './dom.js';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function count(number, noun) {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
}

export function duration(millis) {
  const [size, unit] = [[DAY, 'd'], [HOUR, 'h'], [MINUTE, 'min'], [SECOND, 's']]
      .find(([each]) => millis >= each) ?? [1, 'ms'];
  return `${Number((millis / size).toFixed(size === 1 ? 0 : 1))} ${unit}`;
}

/** Returns a time such as 2025-03-01T09:30:00.000, or '' if it is beyond the calendar. */
export function localIso(ts) {
  const shifted = new Date(ts - new Date(ts).getTimezoneOffset() * MINUTE);
  return Number.isNaN(shifted.getTime()) ? '' : shifted.toISOString().slice(0, -1);
}

/** Leaves out today's date. */
export function time(ts) {
  const [date, clock] = localIso(ts).split('T');
  if (!clock) {
    return String(ts);
  }
  return (localIso(Date.now()).startsWith(date) ? '' : date + ' ') + clock.slice(0, 8);
}

export function timeElement(ts) {
  const iso = new Date(ts).toJSON() ?? '';
  return el('time', {dateTime: iso, title: iso}, time(ts));
}

/** Shows the characters that would otherwise hide, or reorder the text around them. */
export function visible(text) {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g,
      c => `\\u{${c.charCodeAt(0).toString(16)}}`);
}

/** The API cuts lines and values to 1 KiB, less any part of a character at either end. */
export function mayBeCut(text) {
  return new TextEncoder().encode(text.replaceAll('\ufffd', '?')).length >= 1024 - 6;
}

/** Returns a tag for each of a group's values or a rule's labels. */
export function tags(values, classes = '') {
  return Object.entries(values ?? {})
      .map(([name, value]) => el('span.tag' + classes, {}, visible(`${name}=${value ?? '(missing)'}`)));
}
