package dev.lookback.jobs.serve.embedded;

import dev.lookback.LookbackOptions;
import dev.lookback.bytes.Utf8;
import dev.lookback.jobs.file.FileFlags;
import dev.lookback.jobs.file.RecordJoiner;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.TextInput;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * One file on disk, which stays open when it is renamed or deleted. It passes on each record once
 * it is complete, and starts over if the file is truncated.
 */
final class OpenLog implements Closeable {
  /** After this long without a write, a last line without an ending is taken as it is. */
  static final Duration LINE_PATIENCE = Duration.ofSeconds(5);

  /** After this long without a write, no further line is expected for a stack trace. */
  private static final Duration RECORD_PATIENCE = Duration.ofSeconds(1);

  private static final int CHUNK_BYTES = 256 << 10;
  private static final int REMEMBERED_BYTES = 1024;

  /** What tells this file from another of the same name. */
  final @Nullable Object identity;

  private final String name;
  private final FollowSetup setup;
  private final FileChannel channel;
  private final RecordJoiner records;
  private @Nullable LineSplitter lines;

  /** How much of the file's end to read first. */
  private long reach;

  private long position;

  /**
   * The bytes before {@link #position}. If they change, the file was truncated and written anew.
   */
  private byte[] latest = new byte[0];

  private long lineNumber;
  private long readAt = System.nanoTime();
  private boolean hasSaidNotUtf8;

  OpenLog(
      String name, @Nullable Object identity, long reach, FollowSetup setup, Consumer<byte[]> out)
      throws IOException {
    this.name = name;
    this.identity = identity;
    this.reach = reach;
    this.setup = setup;
    channel = FileChannel.open(Path.of(name));
    records =
        new RecordJoiner(
            name,
            setup.joinFlags(),
            setup.maxRecord(),
            setup.messages(),
            (text, line) -> out.accept(text));
  }

  /** Reads what has been written since, up to one chunk. Returns whether there is more. */
  boolean read() throws IOException {
    if (!Arrays.equals(latest, bytesAt(position - latest.length, latest.length))) {
      setup.messages().accept(name + ": was truncated; reading it from its start");
      finish();
      lines = null;
      latest = new byte[0];
    }
    if (lines == null && channel.size() == 0) {
      return false;
    }
    lines = lines == null ? begin() : lines;
    byte[] chunk =
        bytesAt(position, (int) Math.min(CHUNK_BYTES, Math.max(0, channel.size() - position)));
    if (chunk.length > 0) {
      position += chunk.length;
      byte[] recent = ArrayUtils.addAll(latest, chunk);
      latest =
          Arrays.copyOfRange(recent, Math.max(0, recent.length - REMEMBERED_BYTES), recent.length);
      readAt = System.nanoTime();
      lines.add(chunk);
    } else if (isQuietFor(LINE_PATIENCE)) {
      lines.flush();
    }
    if (!setup.joinFlags().joinsLines() || isQuietFor(RECORD_PATIENCE)) {
      records.finish();
    }
    return chunk.length == CHUNK_BYTES;
  }

  boolean isQuietFor(Duration time) {
    return System.nanoTime() - readAt >= time.toNanos();
  }

  /** Passes on all that is held back. */
  void finish() {
    if (lines != null) {
      lines.flush();
    }
    records.finish();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private LineSplitter begin() throws IOException {
    TextInput.Encoding encoding =
        TextInput.encodingOfPlain(
            bytesAt(0, TextInput.SNIFFED_BYTES), setup.fileFlags().encoding());
    // The start is a multiple of four, so that it splits no character of UTF-16 or UTF-32.
    long skipped = Math.max(0, channel.size() - reach - 1) / 4 * 4;
    if (skipped > 0) {
      setup
          .messages()
          .accept(
              "%s: is longer than the window, so only its last %s are read (--window)"
                  .formatted(name, setup.window()));
    }
    position = Math.max(skipped, encoding.markBytes());
    reach = Long.MAX_VALUE;
    lineNumber = 0;
    return new LineSplitter(
        encoding.charset(),
        setup.maxRecord().getBytes(),
        skipped > 0,
        this::take,
        () ->
            setup
                .messages()
                .accept(
                    name
                        + ": skipped: "
                        + BadInputException.overLimit(
                                "a line", LookbackOptions.MAX_RECORD.key(), setup.maxRecord())
                            .getMessage()));
  }

  private void take(byte[] line) {
    if (!hasSaidNotUtf8 && !Utf8.isValid(line)) {
      hasSaidNotUtf8 = true;
      setup.messages().accept(FileFlags.notUtf8(name));
    }
    // A writer that keeps its offset through a truncation leaves a hole of zeros before its line.
    int start = 0;
    while (lineNumber == 0 && start < line.length && line[start] == 0) {
      start++;
    }
    records.add(
        setup.fileFlags().clean(start == 0 ? line : Arrays.copyOfRange(line, start, line.length)),
        ++lineNumber);
  }

  /** Returns fewer bytes if the file ends before. */
  private byte[] bytesAt(long from, int length) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(length);
    int read = 1;
    while (buffer.hasRemaining() && read > 0) {
      read = channel.read(buffer, from + buffer.position());
    }
    return Arrays.copyOf(buffer.array(), buffer.position());
  }
}
