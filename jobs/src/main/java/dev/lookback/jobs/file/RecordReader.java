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
import java.util.function.Supplier;
import org.apache.flink.configuration.MemorySize;

/** Turns text files into records, and warns the user about each file or line it cannot read. */
public final class RecordReader {
  private final Console console;
  private final FileFlags flags;
  private final Supplier<LineJoining> joinings;
  private final MemorySize limit;
  private volatile boolean incomplete;

  /** Creates a reader of records of at most {@code limit} bytes. */
  public RecordReader(Console console, FileFlags flags, JoinFlags joinFlags, MemorySize limit) {
    this.console = console;
    this.flags = flags;
    this.joinings = joinFlags.joinings();
    this.limit = limit;
  }

  /** Returns whether any file or line could not be read. */
  public boolean isIncomplete() {
    return incomplete;
  }

  /**
   * Passes each of the file's records to {@code out}, with the number of its first line. Returns
   * whether the file could be opened.
   */
  public boolean read(String name, ObjLongConsumer<byte[]> out) {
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
    records.finish();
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
    private final LineJoining joining = joinings.get();
    private long firstLine;

    /** How many blank lines wait for the next line to show whether they are inside a trace. */
    private long blanks;

    private long lastLine;

    Joiner(String name, ObjLongConsumer<byte[]> out) {
      this.name = name;
      this.out = out;
    }

    void add(byte[] line, long number) {
      LineJoining.Role role = joining.roleOf(line);
      if (role == LineJoining.Role.BLANK) {
        blanks++;
      } else {
        addBlanks(role == LineJoining.Role.RESUMES);
        append(line, number, role != LineJoining.Role.BEGINS);
      }
      lastLine = number;
    }

    void finish() {
      addBlanks(false);
      flush();
    }

    private void addBlanks(boolean continues) {
      for (; blanks > 0; blanks--) {
        append(new byte[0], lastLine - blanks + 1, continues);
      }
    }

    private void append(byte[] line, long number, boolean continues) {
      boolean joins = firstLine > 0 && continues;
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

    private void flush() {
      if (firstLine > 0) {
        out.accept(record.toByteArray(), firstLine);
        record.reset();
      }
    }
  }
}
