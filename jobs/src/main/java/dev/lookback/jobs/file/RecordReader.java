package dev.lookback.jobs.file;

import dev.lookback.LookbackOptions;
import dev.lookback.bytes.Utf8;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.LineReader;
import dev.lookback.jobs.input.TextInput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.apache.flink.configuration.MemorySize;

/** Turns text files into records, and warns the user about each file or line it cannot read. */
final class RecordReader {
  private final Console console;
  private final FileFlags flags;
  private final Predicate<byte[]> continuation;
  private final MemorySize limit;
  private volatile boolean incomplete;

  RecordReader(Console console, FileFlags flags, Predicate<byte[]> continuation, MemorySize limit) {
    this.console = console;
    this.flags = flags;
    this.continuation = continuation;
    this.limit = limit;
  }

  /** Returns whether any file or line could not be read. */
  boolean isIncomplete() {
    return incomplete;
  }

  /**
   * Passes each of the file's records to {@code out}, with the number of its first line. Returns
   * whether the file could be opened.
   */
  boolean read(String name, ObjLongConsumer<byte[]> out) {
    Joiner records = new Joiner(name, out);
    boolean opened = false;
    boolean warnedOfEncoding = false;
    try (LineReader lines =
        new LineReader(TextInput.open(name, console.in(), flags.encoding()), limit.getBytes())) {
      opened = true;
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        if (lines.isCut()) {
          fail(tooLong("the line").at(name + ":" + lines.number() + ": not searched"));
          line = new byte[0];
        } else if (!warnedOfEncoding && !Utf8.isValid(line)) {
          warnedOfEncoding = true;
          console.warn(FileFlags.notUtf8(name + ":" + lines.number()));
        }
        records.add(flags.clean(line), lines.number());
      }
    } catch (IOException e) {
      fail(TextInput.unreadable(name, e));
    }
    records.flush();
    return opened;
  }

  private BadInputException tooLong(String what) {
    return BadInputException.overLimit(what, LookbackOptions.MAX_RECORD.key(), limit);
  }

  private void fail(BadInputException fault) {
    incomplete = true;
    console.warn(String.valueOf(fault.getMessage()));
  }

  /** Joins continuation lines to the line before them, and passes on each finished record. */
  private final class Joiner {
    private final String name;
    private final ObjLongConsumer<byte[]> out;
    private final ByteArrayOutputStream record = new ByteArrayOutputStream();
    private long firstLine;

    Joiner(String name, ObjLongConsumer<byte[]> out) {
      this.name = name;
      this.out = out;
    }

    void add(byte[] line, long number) {
      boolean joins = firstLine > 0 && continuation.test(line);
      if (joins && record.size() + 1L + line.length > limit.getBytes()) {
        String place = name + ":" + number + ": begins a new record";
        console.warn(String.valueOf(tooLong("the joined one").at(place).getMessage()));
        joins = false;
      }
      if (joins) {
        record.write('\n');
      } else {
        flush();
        firstLine = number;
      }
      record.writeBytes(line);
    }

    void flush() {
      if (firstLine > 0) {
        out.accept(record.toByteArray(), firstLine);
        record.reset();
      }
    }
  }
}
