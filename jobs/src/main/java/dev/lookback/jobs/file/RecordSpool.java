package dev.lookback.jobs.file;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a file's latest records on disk, at least a window's worth, so that whole lines can be
 * printed after the search. A hit carries only an excerpt of its record, and the input cannot be
 * read again if it is a pipe or a growing log.
 */
final class RecordSpool {
  private static final long SMALLEST_PIECE = 1 << 20;

  /** A record and its range in the stream. The range includes the newline that framing may add. */
  record Entry(long number, long firstLine, long start, long end, byte[] text) {}

  /**
   * One spool file. A piece is closed once it holds at least a window of the stream, so only the
   * newest two pieces are kept.
   */
  private record Piece(Path file, long recordsBefore, long start) {}

  private final Path prefix;
  private final long pieceBytes;
  private final int framingBytes;
  private final Deque<Piece> pieces = new ArrayDeque<>();
  private @Nullable DataOutputStream out;
  private long records;
  private long streamLength;

  RecordSpool(Path prefix, long window, int framingBytes) {
    this.prefix = prefix;
    this.pieceBytes = Math.max(window, SMALLEST_PIECE);
    this.framingBytes = framingBytes;
  }

  void append(byte[] text, long firstLine) {
    try {
      if (out == null || streamLength - pieces.getLast().start() >= pieceBytes) {
        out = nextPiece();
      }
      out.writeLong(firstLine);
      out.writeInt(text.length);
      out.write(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    streamLength += text.length + framingBytes;
    records++;
  }

  /** Ends the writing. */
  void finish() throws IOException {
    if (out != null) {
      out.close();
      out = null;
    }
  }

  void forEach(Consumer<Entry> action) throws IOException {
    for (Piece piece : pieces) {
      long last = piece.equals(pieces.getLast()) ? records : pieces.getLast().recordsBefore();
      long start = piece.start();
      try (DataInputStream in =
          new DataInputStream(new BufferedInputStream(Files.newInputStream(piece.file())))) {
        for (long number = piece.recordsBefore() + 1; number <= last; number++) {
          long firstLine = in.readLong();
          byte[] text = new byte[in.readInt()];
          in.readFully(text);
          long end = start + text.length + framingBytes;
          action.accept(new Entry(number, firstLine, start, end, text));
          start = end;
        }
      }
    }
  }

  private DataOutputStream nextPiece() throws IOException {
    finish();
    if (pieces.size() == 2) {
      Files.delete(pieces.removeFirst().file());
    }
    Path file = Path.of(prefix + "-" + records);
    pieces.add(new Piece(file, records, streamLength));
    return new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file), 1 << 16));
  }
}
