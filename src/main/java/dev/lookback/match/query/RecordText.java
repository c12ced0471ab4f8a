package dev.lookback.match.query;

import dev.lookback.index.text.TextBlock;
import dev.lookback.index.text.TextSource;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;

/**
 * The text of one record at a time, as the filters see it. It is copied only if it is in two
 * blocks.
 */
final class RecordText {
  private final Window window;
  private byte[] buffer = {};

  /** Holds the text at {@code [from, to)}. */
  byte[] bytes = buffer;

  int from;
  int to;

  /** The stream offset of {@code bytes[0]}. */
  long origin;

  RecordText(Window window) {
    this.window = window;
  }

  /** Loads the part of a record that is in the window, without what framing added. */
  void load(RecordSpan record, TextSource source) {
    load(
        Math.max(window.start(), record.start()),
        record.end() - window.framing().addedBytes(),
        source);
  }

  void load(long start, long end, TextSource source) {
    int length = (int) (end - start);
    TextBlock block = length == 0 ? null : source.blockAt(start);
    if (block != null && end <= block.end()) {
      bytes = block.bytes();
      origin = block.start();
    } else {
      if (buffer.length < length) {
        buffer = new byte[Math.max(length, 1024)];
      }
      source.read(start, buffer, 0, length);
      bytes = buffer;
      origin = start;
    }
    from = (int) (start - origin);
    to = from + length;
  }
}
