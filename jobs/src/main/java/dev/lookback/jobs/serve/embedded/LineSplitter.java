package dev.lookback.jobs.serve.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Splits the bytes of a growing file into lines of UTF-8. It holds a line back until its end has
 * been written, and holds at most one record's worth.
 */
final class LineSplitter {
  /** A file without any LF in this much text may end its lines with CR. */
  private static final int CR_TRIAL_BYTES = 64 << 10;

  private final @Nullable CharsetDecoder decoder;
  private final long maxBytes;
  private final Consumer<byte[]> out;
  private final Runnable onLongLine;
  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
  private byte[] undecoded = new byte[0];

  /** Whether the bytes up to the next line ending belong to a line that is left out. */
  private boolean isSkipping;

  /** Whether the latest line was passed on before its ending came. */
  private boolean owesEnding;

  private boolean hasSeenLf;

  LineSplitter(
      Charset charset,
      long maxBytes,
      boolean startsInsideLine,
      Consumer<byte[]> out,
      Runnable onLongLine) {
    decoder =
        charset.equals(UTF_8)
            ? null
            : charset
                .newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE);
    this.maxBytes = maxBytes;
    this.isSkipping = startsInsideLine;
    this.out = out;
    this.onLongLine = onLongLine;
  }

  void add(byte[] raw) {
    byte[] text = decode(raw);
    int start = 0;
    for (int at = 0; at < text.length; at++) {
      if (text[at] == '\n') {
        hasSeenLf = true;
        hold(text, start, at);
        endLine();
        start = at + 1;
      }
    }
    hold(text, start, text.length);
    if (pending.size() > CR_TRIAL_BYTES) {
      splitAtCarriageReturns();
    }
  }

  /** Passes on a line whose ending has not come. */
  void flush() {
    splitAtCarriageReturns();
    if (pending.size() > 0) {
      endLine();
      owesEnding = true;
    }
  }

  private void splitAtCarriageReturns() {
    if (hasSeenLf) {
      return;
    }
    byte[] text = pending.toByteArray();
    pending.reset();
    int start = 0;
    for (int at = 0; at < text.length - 1; at++) {
      if (text[at] == '\r') {
        hold(text, start, at);
        endLine();
        start = at + 1;
      }
    }
    hold(text, start, text.length);
  }

  private void hold(byte[] text, int from, int to) {
    if (!isSkipping && (long) pending.size() + to - from > maxBytes) {
      onLongLine.run();
      isSkipping = true;
      pending.reset();
    }
    if (!isSkipping) {
      pending.write(text, from, to - from);
    }
  }

  private void endLine() {
    byte[] line = pending.toByteArray();
    int length = line.length - (line.length > 0 && line[line.length - 1] == '\r' ? 1 : 0);
    if (!isSkipping && !(owesEnding && length == 0)) {
      out.accept(length == line.length ? line : Arrays.copyOf(line, length));
    }
    pending.reset();
    isSkipping = false;
    owesEnding = false;
  }

  private byte[] decode(byte[] raw) {
    if (decoder == null) {
      return raw;
    }
    ByteBuffer in =
        ByteBuffer.allocate(undecoded.length + raw.length).put(undecoded).put(raw).flip();
    CharBuffer chars = CharBuffer.allocate((int) (in.remaining() * decoder.maxCharsPerByte()) + 2);
    decoder.decode(in, chars, false);
    undecoded = Arrays.copyOfRange(in.array(), in.position(), in.limit());
    return chars.flip().toString().getBytes(UTF_8);
  }
}
