package dev.lookback.match.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.bytes.Utf8;
import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.index.text.TextSource;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import java.util.ArrayList;
import java.util.List;

/** Turns occurrences into hits by cutting excerpts from their records. */
public final class HitExcerpts {
  private static final int EXCERPT_BYTES = 1024;

  /** The most continuation bytes in one UTF-8 character. */
  private static final int MAX_CONTINUATIONS = 3;

  private HitExcerpts() {}

  /** Returns a hit without context, from text that is readable from {@code textStart} on. */
  public static Hit of(
      Occurrence occurrence, RecordSpan record, TextSource text, long textStart, Framing framing) {
    long from = Math.max(textStart, record.start());
    long to = Math.max(from, record.end() - framing.addedBytes());
    long margin = Math.max(0, EXCERPT_BYTES - occurrence.length()) / 2;
    long start = Math.max(from, Math.min(occurrence.offset() - margin, to - EXCERPT_BYTES));
    return new Hit(
        occurrence.offset(),
        occurrence.length(),
        record.timestamp(),
        record.number(),
        excerpt(text, record, start, to, EXCERPT_BYTES),
        null,
        null);
  }

  /** Returns a hit in the window, with up to {@code context} records on either side. */
  public static Hit of(Occurrence occurrence, RecordSpan record, Window window, int context) {
    Hit bare = of(occurrence, record, window, window.start(), window.framing());
    if (context == 0) {
      return bare;
    }
    long first = Math.max(window.firstRecord(), record.number() - context);
    long last = Math.min(window.lastRecord(), record.number() + context);
    // The context can be 200 records, and JSON takes six bytes for a control character, so full
    // excerpts may not fit in a message. Halve them until the hit fits.
    for (int bytesEach = EXCERPT_BYTES; ; bytesEach /= 2) {
      Hit hit =
          new Hit(
              bare.offset(),
              bare.length(),
              bare.timestamp(),
              bare.recordNumber(),
              bare.record(),
              excerpts(window, first, record.number() - 1, bytesEach),
              excerpts(window, record.number() + 1, last, bytesEach));
      if (MessageSize.of(hit) <= MessageSize.LIST_BYTES) {
        return hit;
      }
    }
  }

  private static List<String> excerpts(Window window, long first, long last, int bytesEach) {
    List<String> excerpts = new ArrayList<>();
    for (long number = first; number <= last; number++) {
      RecordSpan record = window.record(number);
      long from = Math.max(window.start(), record.start());
      long to = record.end() - window.framing().addedBytes();
      excerpts.add(excerpt(window, record, from, to, bytesEach));
    }
    return excerpts;
  }

  /**
   * Decodes at most {@code limit} bytes of {@code [from, to)}. A character that is cut in two at
   * either end of the excerpt is left out.
   */
  private static String excerpt(TextSource text, RecordSpan record, long from, long to, int limit) {
    byte[] bytes = new byte[(int) Math.min(to - from, limit + 1L)];
    text.read(from, bytes, 0, bytes.length);
    int end = Math.min(bytes.length, limit);
    while (end < bytes.length
        && end > limit - MAX_CONTINUATIONS
        && Utf8.isContinuation(bytes[end])) {
      end--;
    }
    int start = 0;
    while (from > record.start()
        && start < Math.min(end, MAX_CONTINUATIONS)
        && Utf8.isContinuation(bytes[start])) {
      start++;
    }
    return new String(bytes, start, end - start, UTF_8);
  }
}
