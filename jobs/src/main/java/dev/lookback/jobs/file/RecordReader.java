package dev.lookback.jobs.file;

import dev.lookback.LookbackOptions;
import dev.lookback.bytes.Utf8;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.LineReader;
import dev.lookback.jobs.input.TextInput;
import java.io.IOException;
import java.util.function.ObjLongConsumer;
import org.apache.flink.configuration.MemorySize;

/** Turns text files into records, and warns the user about each file or line it cannot read. */
public final class RecordReader {
  private final Console console;
  private final FileFlags flags;
  private final JoinFlags joinFlags;
  private final MemorySize limit;
  private volatile boolean incomplete;

  /** Creates a reader of records of at most {@code limit} bytes. */
  public RecordReader(Console console, FileFlags flags, JoinFlags joinFlags, MemorySize limit) {
    this.console = console;
    this.flags = flags;
    joinFlags.check();
    this.joinFlags = joinFlags;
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
    RecordJoiner records = new RecordJoiner(name, joinFlags, limit, console::warn, out);
    boolean opened = false;
    boolean warnedOfEncoding = false;
    try (LineReader lines =
        new LineReader(TextInput.open(name, console.in(), flags.encoding()), limit.getBytes())) {
      opened = true;
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        if (lines.isCut()) {
          fail(
              BadInputException.overLimit("the line", LookbackOptions.MAX_RECORD.key(), limit)
                  .at(name + ":" + lines.number() + ": not searched"));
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

  private void fail(BadInputException fault) {
    incomplete = true;
    console.warn(String.valueOf(fault.getMessage()));
  }
}
