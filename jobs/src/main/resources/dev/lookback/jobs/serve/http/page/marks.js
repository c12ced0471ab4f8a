// Marks the hits in lines. A hit does not say where in its line it is, so the page looks again.
import {el, fill} from './dom.js';
import {visible} from './format.js';

const PATIENCE_MILLIS = 2000;
const WORKER = 'marks-worker.js';
const POSIX_CLASSES = {
  alnum: 'A-Za-z0-9', alpha: 'A-Za-z', blank: ' \\t', digit: '0-9', lower: 'a-z', space: '\\s',
  upper: 'A-Z', word: '\\w', xdigit: '0-9A-Fa-f',
};
const workerUrl = globalThis.trustedTypes?.createPolicy('marks-worker', {createScriptURL: () => WORKER})
    .createScriptURL('') ?? WORKER;

const quote = text => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Returns the match as JavaScript spells it, or null if there is nothing to mark or it cannot. */
function regexOf(match) {
  let flags = match.ignoreCase ? 'gi' : 'g';
  const source = match.pattern
      ? [].concat(match.pattern, match.all ?? []).map(String).sort((a, b) => b.length - a.length).map(quote).join('|')
      : String(match.regex ?? '')
          .replace(/^\(\?([ims]+)\)/, (all, letters) => (flags += letters, ''))
          .replace(/\\Q(.*?)(?:\\E|$)/gs, (all, text) => quote(text))
          .replace(/\(\?P</g, '(?<')
          .replace(/\[:(\w+):]/g, (all, name) => POSIX_CLASSES[name] ?? all)
          .replace(/\\(p[A-Z]|.)/gs, (all, name) => ({A: '^', z: '$'}[name] ?? (name[1] && name[0] === 'p' ? `\\p{${name[1]}}` : all)));
  for (const unicode of source ? ['u', ''] : []) {
    try {
      return new RegExp(source, [...new Set(flags + unicode)].join(''));
    } catch {
      // The line is shown without marks.
    }
  }
  return null;
}

/** Marks the match in elements, each of which shows the text at the same index. */
export function mark(elements, texts, match) {
  const regex = regexOf(match);
  if (!regex) {
    return;
  }
  const worker = new Worker(workerUrl);
  setTimeout(() => worker.terminate(), PATIENCE_MILLIS);
  worker.onmessage = ({data}) => data.forEach((ranges, at) => {
    const text = texts[at];
    let done = 0;
    const pieces = ranges.map(([start, end]) =>
        [visible(text.slice(done, start)), el('mark', {}, visible(text.slice(start, done = end)))]);
    fill(elements[at], pieces, visible(text.slice(done)));
  });
  worker.postMessage({regex, texts});
}
