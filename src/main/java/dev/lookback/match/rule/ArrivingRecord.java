package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.index.text.TextBlock;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import dev.lookback.match.field.RecordFields;
import dev.lookback.match.message.HitExcerpts;

/**
 * A new record as the rules see it, before it is appended to the window. It is complete even if it
 * is longer than the window, and is preceded by enough of the window to find occurrences that begin
 * in earlier records.
 *
 * @param span where the record will lie in the stream
 * @param text the end of the window, then the record and what framing added
 * @param framing how records are joined
 * @param fields the record's own fields, which all rules share
 */
record ArrivingRecord(RecordSpan span, TextBlock text, Framing framing, RecordFields fields) {
  /** Joins a framed record to the last {@code reach} bytes of the window that it follows. */
  static ArrivingRecord after(Window window, int reach, long timestamp, byte[] framed) {
    long start = window.end();
    int leadIn = (int) Math.min(reach, start - window.start());
    byte[] bytes = framed;
    if (leadIn > 0) {
      bytes = new byte[leadIn + framed.length];
      window.read(start - leadIn, bytes, 0, leadIn);
      System.arraycopy(framed, 0, bytes, leadIn, framed.length);
    }
    return new ArrivingRecord(
        new RecordSpan(window.lastRecord() + 1, start, start + framed.length, timestamp),
        new TextBlock(bytes, start - leadIn, bytes.length),
        window.framing(),
        new RecordFields(framed, 0, framed.length - window.framing().addedBytes()));
  }

  /** Returns the index in the block at which the record begins. */
  int from() {
    return (int) (span.start() - text.start());
  }

  /** Returns the index in the block at which the record ends, without what framing added. */
  int to() {
    return text.length() - framing.addedBytes();
  }

  Hit hit(Occurrence occurrence) {
    return HitExcerpts.of(occurrence, span, offset -> text, text.start(), framing);
  }
}
