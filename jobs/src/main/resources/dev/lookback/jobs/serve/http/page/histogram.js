// Draws a result's hits over time, with the times at which a rule would have fired.
import {el} from './dom.js';
import {count, duration, time} from './format.js';

/** If onRange is given, dragging or the keyboard selects a range, which is passed to it. */
export function histogram(result, {firings = [], onRange} = {}) {
  const {buckets, width} = result;
  const starts = [...buckets.keys()];
  const first = Math.floor(Math.min(result.from, ...starts) / width);
  const slots = Math.floor(Math.max(result.to - 1, ...starts) / width) - first + 1;
  const tallest = Math.max(1, ...buckets.values());
  const startOf = slot => (first + slot) * width;
  const percent = slot => `${100 * slot / slots}%`;

  const bars = [...buckets].map(([ts, hits]) => {
    const bar = el('div.bar');
    Object.assign(bar.style, {left: percent(ts / width - first), width: percent(1), height: `${90 * hits / tallest}%`});
    return bar;
  });
  const marks = firings.map(({ts}) => {
    const mark = el('div.firing');
    mark.style.left = percent(ts / width - first);
    return mark;
  });
  const usual = `Hits per ${duration(width)}, at most ${tallest.toLocaleString('en')}`
      + (onRange ? ' · drag to narrow the time' : '');
  const caption = el('div.caption', {'aria-live': 'polite'}, usual);
  const selection = el('div.selection', {hidden: true});
  const plot = el('div.plot', {
    tabIndex: 0,
    role: 'application',
    'aria-label': 'Histogram. Arrow keys move' + (onRange ? ', Shift selects, and Enter narrows the time.' : '.'),
  }, bars, marks, selection);

  let anchor = null;
  let cursor = slots - 1;
  const selected = () => [Math.min(anchor ?? cursor, cursor), Math.max(anchor ?? cursor, cursor) + 1];

  function moveTo(slot) {
    cursor = Math.max(0, Math.min(slots - 1, slot));
    const [from, to] = selected();
    const hits = [...buckets].reduce((sum, [ts, each]) => sum + (ts >= startOf(from) && ts < startOf(to) ? each : 0), 0);
    Object.assign(selection.style, {left: percent(from), width: percent(to - from)});
    selection.hidden = false;
    caption.textContent = `${time(startOf(from))} to ${time(startOf(to))}: ${count(hits, 'hit')}`;
  }

  function clear() {
    anchor = null;
    selection.hidden = true;
    caption.textContent = usual;
  }

  function choose() {
    onRange?.(...selected().map(startOf));
    clear();
  }

  function slotAt(event) {
    const {left, width: pixels} = plot.getBoundingClientRect();
    return Math.floor(slots * (event.clientX - left) / pixels);
  }

  plot.onpointerdown = event => {
    if (event.button === 0) {
      plot.setPointerCapture(event.pointerId);
      moveTo(slotAt(event));
      anchor = cursor;
    }
  };
  plot.onpointermove = event => moveTo(slotAt(event));
  plot.onpointerup = () => anchor !== null && choose();
  plot.onpointerleave = plot.onpointercancel = plot.onblur = clear;
  plot.onkeydown = event => {
    const target = {ArrowLeft: cursor - 1, ArrowRight: cursor + 1, Home: 0, End: slots}[event.key];
    if (target !== undefined) {
      event.preventDefault();
      anchor = event.shiftKey ? anchor ?? cursor : null;
      moveTo(target);
    } else if (event.key === 'Enter') {
      choose();
    } else if (event.key === 'Escape') {
      clear();
    }
  };

  const axis = el('div.axis', {}, [0, 1, 2, 3, 4].map(n => el('span', {}, time(startOf(slots * n / 4)))));
  return el('div.histogram', {}, caption, plot, axis);
}
