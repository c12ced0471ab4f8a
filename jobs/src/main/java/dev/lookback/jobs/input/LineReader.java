package dev.lookback.jobs.input;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Splits bytes into lines, using bounded memory however long a line is. A line ends at LF, at CRLF
 * or at the end of the input. If the first 64 KiB hold a CR and no LF, lines end at CR instead.
 */
public final class LineReader implements Closeable {
  private final InputStream in;
  private final int maxBytes;
  private final byte[] buffer = new byte[1 << 16];
  private int position;
  private int limit;
  private byte terminator = '\n';
  private long number;
  private boolean cut;

  /** Whether the terminator of the latest line has not been reached yet. */
  private boolean insideLine;

  /** Creates a reader that holds little more than {@code maxBytes} of any line in memory. */
  public LineReader(InputStream in, long maxBytes) {
    this.in = in;
    this.maxBytes = (int) Math.min(maxBytes, Integer.MAX_VALUE - 2L * buffer.length);
  }

  /** Returns whether a line has nothing but spaces, tabs and carriage returns. */
  public static boolean isBlank(byte[] line) {
    for (byte b : line) {
      if (b != ' ' && b != '\t' && b != '\r') {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the next line without its line ending, or null at the end of the input. If the line is
   * too long (see {@link #isCut}), the result may be only its beginning.
   */
  public byte @Nullable [] next() throws IOException {
    while (insideLine && fill()) {
      consume(endOfLine(limit));
    }
    if (!fill()) {
      return null;
    }
    number++;
    byte[] line = nextPiece();
    if (insideLine) {
      ByteArrayOutputStream pieces = new ByteArrayOutputStream();
      pieces.writeBytes(line);
      while (insideLine && pieces.size() - 1 <= maxBytes && fill()) {
        pieces.writeBytes(nextPiece());
      }
      line = pieces.toByteArray();
    }
    boolean whole = !insideLine || !fill();
    if (whole && line.length > 0 && line[line.length - 1] == '\r') {
      line = Arrays.copyOf(line, line.length - 1);
    }
    cut = line.length > maxBytes;
    return line;
  }

  /** Returns the number of the latest line, from 1. */
  public long number() {
    return number;
  }

  /** Returns whether the latest line is longer than the limit given to the constructor. */
  public boolean isCut() {
    return cut;
  }

  /**
   * Returns the part of the latest line that {@link #next} did not return. The caller need not read
   * it: the following call of {@link #next} skips whatever is left.
   */
  public InputStream rest() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xFF;
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        if (!insideLine || !fill()) {
          return -1;
        }
        int end = endOfLine(position + Math.min(length, limit - position));
        int count = end - position;
        System.arraycopy(buffer, position, into, offset, count);
        consume(end);
        return count == 0 && !insideLine ? -1 : count;
      }
    };
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private byte[] nextPiece() {
    int end = endOfLine(limit);
    byte[] piece = Arrays.copyOfRange(buffer, position, end);
    consume(end);
    return piece;
  }

  private int endOfLine(int bound) {
    int at = position;
    while (at < bound && buffer[at] != terminator) {
      at++;
    }
    return at;
  }

  private void consume(int end) {
    insideLine = end == limit || buffer[end] != terminator;
    position = insideLine ? end : end + 1;
  }

  private boolean fill() throws IOException {
    if (position == limit) {
      position = 0;
      limit = in.readNBytes(buffer, 0, buffer.length);
      if (number == 0 && endOfLine(limit) == limit) {
        terminator = '\r';
        terminator = endOfLine(limit) < limit - 1 ? (byte) '\r' : (byte) '\n';
      }
    }
    return position < limit;
  }
}
