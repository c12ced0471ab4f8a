package dev.lookback.bench.peer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayDeque;

/**
 * The last bytes of a stream, searched with {@link String#indexOf}.
 *
 * <p>The text is kept in pieces that are Latin-1 strings, with one character for each byte, which
 * the JDK searches with vector instructions. A query copies only the newest, unfinished piece.
 */
public final class StringRing {
  private static final int PIECE = 1 << 16;

  private final long window;
  private final ArrayDeque<String> pieces = new ArrayDeque<>();
  private final byte[] newest = new byte[PIECE];
  private long length;

  /** Creates an empty ring that keeps the last {@code window} bytes. */
  public StringRing(long window) {
    this.window = window;
  }

  /** Appends {@code bytes[from, to)}. */
  public void append(byte[] bytes, int from, int to) {
    for (int at = from; at < to; ) {
      int filled = (int) (length % PIECE);
      int step = Math.min(to - at, PIECE - filled);
      System.arraycopy(bytes, at, newest, filled, step);
      at += step;
      length += step;
      if (filled + step == PIECE) {
        pieces.add(new String(newest, ISO_8859_1));
        if ((pieces.size() - 1L) * PIECE >= window) {
          pieces.remove();
        }
      }
    }
  }

  /** Counts the occurrences in the window of a pattern of at most 64 KiB. */
  public long count(byte[] pattern) {
    String sought = new String(pattern, ISO_8859_1);
    int unfinished = (int) (length % PIECE);
    long skip = Math.max(0, (long) pieces.size() * PIECE + unfinished - window);
    long count = 0;
    String carried = "";
    pieces.add(new String(newest, 0, unfinished, ISO_8859_1));
    for (String piece : pieces) {
      int from = (int) Math.min(skip, piece.length());
      skip -= from;
      int reach = Math.min(sought.length() - 1, piece.length());
      count += count(carried + piece.substring(0, reach), sought, 0);
      count += count(piece, sought, from);
      carried = piece.substring(Math.max(from, piece.length() - reach));
    }
    pieces.removeLast();
    return count;
  }

  private static int count(String text, String sought, int from) {
    int count = 0;
    for (int at = text.indexOf(sought, from); at >= 0; at = text.indexOf(sought, at + 1)) {
      count++;
    }
    return count;
  }
}
