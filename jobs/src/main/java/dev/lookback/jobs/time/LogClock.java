package dev.lookback.jobs.time;

import dev.lookback.jobs.input.BadInputException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives each line of one log its time. A line without one takes the time of the line before, and
 * the lines above the first time take that time. Whatever may make a time wrong gets a warning.
 */
public final class LogClock {

  private static final int MAX_NAMED_FORMS = 3;

  /** So many unindented lines in a row without a time suggest that its form has changed. */
  private static final int SUSPECT_RUN = 200;

  private static final String USE_PATTERN =
      "give the form with --time-format, such as 'dd/MM/yy HH:mm:ss'";

  private final String name;
  private final TimeOptions options;
  private final TimeFinder finder;
  private final TimeCompleter completer;
  private final Consumer<String> warnings;
  private final Map<String, Long> linesByForm = new LinkedHashMap<>();
  private long lines;
  private long unreadable;

  /** The lines without a time that are not indented: in all, in a row by now, and most in a row. */
  private long untimed;

  private long untimedRun;
  private long longestUntimedRun;
  private long current;
  private long least = Long.MAX_VALUE;
  private long greatest = Long.MIN_VALUE;
  private boolean warnedOfDisorder;
  private boolean hadOwnTime;

  private LogClock(
      String name,
      TimeOptions options,
      TimeFinder finder,
      long firstTime,
      Consumer<String> warnings) {
    this.name = name;
    this.options = options;
    this.finder = finder;
    this.completer = new TimeCompleter(options);
    this.current = firstTime;
    this.warnings = warnings;
  }

  /**
   * Returns the clock for a log that begins with these lines, or null if none of them has a time.
   * The clock must then be given all lines, from the first.
   *
   * @throws BadInputException if most of the times are ambiguous or impossible
   */
  public static @Nullable LogClock forLog(
      String name, List<byte[]> sample, TimeOptions options, Consumer<String> warnings) {
    TimeFinder finder =
        options.pattern() == null
            ? new KnownFormFinder(sample)
            : new PatternFinder(options.pattern());
    TimeCompleter trial = new TimeCompleter(options);
    List<Long> times = new ArrayList<>();
    List<DateTimeException> faults = new ArrayList<>();
    for (byte[] line : sample) {
      try {
        WrittenTime time = finder.find(line);
        if (time != null) {
          times.add(trial.next(time));
        }
      } catch (DateTimeException e) {
        faults.add(e);
      }
    }
    if (faults.size() > times.size()) {
      throw new BadInputException(explain(faults.get(0))).at(name);
    }
    return times.isEmpty() ? null : new LogClock(name, options, finder, times.get(0), warnings);
  }

  /** Returns the time of the next line, whose number is given for a warning. */
  public long timeOf(byte[] line, long number) {
    lines++;
    hadOwnTime = false;
    try {
      WrittenTime time = finder.find(line);
      if (time != null) {
        advance(completer.next(time), number);
        linesByForm.merge(time.form(), 1L, Long::sum);
        untimedRun = 0;
        hadOwnTime = true;
      } else if (line.length > 0 && !Character.isWhitespace(line[0])) {
        untimed++;
        longestUntimedRun = Math.max(longestUntimedRun, ++untimedRun);
      }
    } catch (DateTimeException e) {
      if (unreadable++ == 0) {
        warnings.accept(
            "%s:%d: takes the time of the line before, because %s"
                .formatted(name, number, explain(e)));
      }
    }
    return current;
  }

  /** Returns whether the latest line had a time of its own. */
  public boolean hadOwnTime() {
    return hadOwnTime;
  }

  /** Says which form the times had, and what was assumed. */
  public void report() {
    List<String> forms =
        linesByForm.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .map(Map.Entry::getKey)
            .limit(MAX_NAMED_FORMS)
            .toList();
    long timed = linesByForm.values().stream().mapToLong(Long::longValue).sum();
    StringBuilder report =
        new StringBuilder(
            "%s: %d of %d lines have a time (%s), from %s to %s"
                .formatted(
                    name,
                    timed,
                    lines,
                    String.join("; ", forms),
                    format(least, options.zone()),
                    format(greatest, options.zone())));
    if (unreadable > 0) {
      report.append("; in ").append(unreadable).append(" more it cannot be read");
    }
    if (completer.assumedYear != null && options.year() == null) {
      report.append("; assumed the year ").append(completer.assumedYear).append(" (--year)");
    }
    if (completer.assumedZone) {
      report.append("; assumed the zone ").append(options.zone()).append(" (--time-zone)");
    }
    warnings.accept(report.toString());
    if (untimed > timed || longestUntimedRun >= SUSPECT_RUN) {
      warnings.accept(
          "%s: warning: %d lines that are not indented have no time in a known form, and take another line's, which can raise false alerts; if they have one, %s"
              .formatted(name, untimed, USE_PATTERN));
    }
    if (completer.ambiguousZone != null) {
      warnings.accept(
          "%s: the zone %s has several meanings, and was read as %s; name its region with --time-zone"
              .formatted(name, completer.ambiguousZone, options.zone()));
    }
    if (completer.assumedYear != null
        && greatest > options.now().plus(TimeCompleter.MAX_ZONE_LEAD).toEpochMilli()) {
      warnings.accept(
          name + ": the log ends in the future; give its first line's year with --year");
    }
  }

  /** Writes a time as ISO-8601 does, in a zone. */
  public static String format(long epochMillis, ZoneId zone) {
    return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
        Instant.ofEpochMilli(epochMillis).atZone(zone));
  }

  private void advance(long time, long number) {
    if (!warnedOfDisorder && time + TimeCompleter.USUAL_DISORDER.toMillis() < greatest) {
      warnedOfDisorder = true;
      warnings.accept(
          "%s:%d: time goes back from %s to %s; rules take the lines in the file's order, so counts and cooldowns may be off unless you sort it"
              .formatted(
                  name, number, format(greatest, options.zone()), format(time, options.zone())));
    }
    current = time;
    least = Math.min(least, time);
    greatest = Math.max(greatest, time);
  }

  private static String explain(DateTimeException fault) {
    return fault.getMessage()
        + (fault instanceof UnreadableTimeException ? "; " + USE_PATTERN : "");
  }
}
