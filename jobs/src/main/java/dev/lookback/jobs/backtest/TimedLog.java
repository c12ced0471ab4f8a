package dev.lookback.jobs.backtest;

import static dev.lookback.jobs.input.Suggestions.quote;

import dev.lookback.event.TextRecord;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.time.LogClock;
import dev.lookback.jobs.time.TimeOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives the records of one log their times. It holds the first records back, until they have shown
 * the form of the times.
 */
final class TimedLog {
  private static final int FIRST_SAMPLE_RECORDS = 1000;

  /** A log that has no time within this much text counts as having none. */
  private static final long MAX_SAMPLE_BYTES = 8 << 20;

  /** About how much heap a held record takes besides its text. */
  private static final int HELD_OVERHEAD_BYTES = 48;

  /**
   * What is the same for all logs.
   *
   * @param ruleThatNeedsTime the id of a rule that cannot run without times, or null if none
   */
  record Setup(TimeOptions times, @Nullable String ruleThatNeedsTime, Consumer<String> messages) {}

  private record Held(byte[] text, long line) {}

  /** The log's place among all logs, from 0. */
  final int position;

  final LineIndex lines;
  private final String name;
  private final Setup setup;
  private final Consumer<TextRecord<String>> out;
  private @Nullable List<Held> sample = new ArrayList<>();
  private long sampleBytes;
  private int nextTrial = FIRST_SAMPLE_RECORDS;
  private @Nullable LogClock clock;

  TimedLog(
      String name, int position, LineIndex lines, Setup setup, Consumer<TextRecord<String>> out) {
    this.name = name;
    this.position = position;
    this.lines = lines;
    this.setup = setup;
    this.out = out;
  }

  /**
   * Takes the next record.
   *
   * @throws BadInputException if the log's times cannot be read. No record has then been sent.
   */
  void add(byte[] text, long line) {
    if (sample == null) {
      send(text, line);
      return;
    }
    sample.add(new Held(text, line));
    sampleBytes += text.length + HELD_OVERHEAD_BYTES;
    if (sample.size() == nextTrial || sampleBytes >= MAX_SAMPLE_BYTES) {
      nextTrial *= 2;
      findClock(sample, sampleBytes >= MAX_SAMPLE_BYTES);
    }
  }

  /** Ends the log, and says how its times were read. It throws as {@link #add} does. */
  void finish() {
    if (sample != null && !sample.isEmpty()) {
      findClock(sample, true);
    }
    if (clock != null) {
      clock.report();
    }
  }

  private void findClock(List<Held> held, boolean isLastTrial) {
    clock =
        LogClock.forLog(
            name, held.stream().map(Held::text).toList(), setup.times(), setup.messages());
    if (clock == null && !isLastTrial) {
      return;
    }
    if (clock == null) {
      goOnWithoutTimes();
    }
    sample = null;
    held.forEach(record -> send(record.text(), record.line()));
  }

  private void goOnWithoutTimes() {
    String pattern = setup.times().pattern();
    if (pattern != null) {
      throw new BadInputException("found no time in the form of --time-format " + quote(pattern))
          .at(name);
    }
    if (setup.ruleThatNeedsTime() != null) {
      throw new BadInputException(
              "found no times, and the rule %s needs them; give their form with --time-format, such as 'dd/MM/yy HH:mm:ss'"
                  .formatted(quote(setup.ruleThatNeedsTime())))
          .at(name);
    }
    setup.messages().accept(name + ": found no times, and no rule needs them");
    lines.markUntimed();
  }

  private void send(byte[] text, long line) {
    long time = clock == null ? line : clock.timeOf(text, line);
    lines.add(line, time);
    out.accept(new TextRecord<>(name, time, text));
  }
}
