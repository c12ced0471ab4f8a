package dev.lookback.jobs.file;

import dev.lookback.LookbackOptions;
import dev.lookback.jobs.input.BadInputException;
import java.io.ByteArrayOutputStream;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.apache.flink.configuration.MemorySize;

/** Joins continuation lines to the line before them, and passes on each finished record. */
public final class RecordJoiner {
  private final String name;
  private final ObjLongConsumer<byte[]> out;
  private final ByteArrayOutputStream record = new ByteArrayOutputStream();
  private final LineJoining joining;
  private final MemorySize limit;
  private final Consumer<String> warnings;
  private long firstLine;

  /** How many blank lines wait for the next line to show whether they are inside a trace. */
  private long blanks;

  private long lastLine;

  /** {@code out} takes each record, with the number of its first line. */
  public RecordJoiner(
      String name,
      JoinFlags flags,
      MemorySize limit,
      Consumer<String> warnings,
      ObjLongConsumer<byte[]> out) {
    joining = flags.newJoining();
    this.limit = limit;
    this.warnings = warnings;
    this.name = name;
    this.out = out;
  }

  /** Takes the next line. */
  public void add(byte[] line, long number) {
    LineJoining.Role role = joining.roleOf(line);
    if (role == LineJoining.Role.BLANK) {
      blanks++;
    } else {
      addBlanks(role == LineJoining.Role.RESUMES);
      append(line, number, role != LineJoining.Role.BEGINS);
    }
    lastLine = number;
  }

  /** Passes on what is held back. The next line then begins a record. */
  public void finish() {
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
      warnings.accept(
          String.valueOf(
              BadInputException.overLimit("the joined one", LookbackOptions.MAX_RECORD.key(), limit)
                  .at(place)
                  .getMessage()));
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
      firstLine = 0;
    }
  }
}
