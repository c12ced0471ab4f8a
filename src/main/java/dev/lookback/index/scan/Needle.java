package dev.lookback.index.scan;

import java.util.List;

/**
 * What a search looks for: one or more patterns. A needle offers them in two forms, as spellings to
 * look up in an index and as a scan for text that has none.
 */
public interface Needle {
  /**
   * Returns the spellings of each pattern, to look up in an index. No spelling belongs to two
   * patterns.
   */
  List<Spellings> spellings();

  /** Returns the length in bytes of the longest possible occurrence. */
  int maxLength();

  /** Reports, in any order, every occurrence that lies wholly in {@code text[from, to)}. */
  void scan(byte[] text, int from, int to, Sink sink);

  /** Receives what a scan finds. */
  interface Sink {
    /** Takes an occurrence that begins at {@code text[index]}. */
    void accept(int index, int length);
  }
}
