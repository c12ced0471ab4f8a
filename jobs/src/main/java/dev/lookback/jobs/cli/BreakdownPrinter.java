package dev.lookback.jobs.cli;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.lookback.event.Breakdown;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Prints groups, histograms and previewed alerts for a person.
 *
 * @param name is put before each line, with a colon, unless it is empty
 */
public record BreakdownPrinter(Console console, TerminalText terminal, String name) {
  private static final int BAR_WIDTH = 40;

  /** A terminal shows the empty buckets too, if that makes no more lines than this. */
  private static final int MAX_FILLED_BUCKETS = 200;

  /** Prints each group after its count. */
  public void printGroups(Breakdown breakdown) {
    List<Breakdown.GroupCount> groups = Objects.requireNonNullElse(breakdown.groups(), List.of());
    groups.forEach(
        each -> printLine("%7d %s".formatted(each.count(), describe(terminal, each.group()))));
    if (breakdown.groupCount() != null && breakdown.groupCount() > groups.size()) {
      console.flush();
      console.warn("the %d largest of %d groups".formatted(groups.size(), breakdown.groupCount()));
    }
  }

  /** Prints each bucket's start and count, and on a terminal a bar. */
  public void printHistogram(Breakdown breakdown, Duration width) {
    TreeMap<Long, Long> counts = new TreeMap<>();
    Objects.requireNonNullElse(breakdown.histogram(), List.<Breakdown.Bucket>of())
        .forEach(each -> counts.put(each.timestamp(), each.count()));
    if (console.isTerminal()
        && !counts.isEmpty()
        && (counts.lastKey() - counts.firstKey()) / width.toMillis() < MAX_FILLED_BUCKETS) {
      for (long start = counts.firstKey(); start < counts.lastKey(); start += width.toMillis()) {
        counts.putIfAbsent(start, 0L);
      }
    }
    long most = counts.values().stream().mapToLong(count -> count).max().orElse(1);
    counts.forEach(
        (start, count) -> {
          String bar =
              console.isTerminal()
                  ? " " + "█".repeat((int) ((count * BAR_WIDTH + most - 1) / most))
                  : "";
          printLine("%s %7d%s".formatted(Instant.ofEpochMilli(start), count, bar));
        });
  }

  /** Prints when a previewed rule would have alerted. */
  public void printAlerts(Breakdown breakdown) {
    for (Breakdown.PreviewedAlert alert :
        Objects.requireNonNullElse(breakdown.alerts(), List.<Breakdown.PreviewedAlert>of())) {
      String firings = alert.firings() == 1 ? "" : "(" + alert.firings() + " firings)";
      printLine(
          Stream.of(
                  Instant.ofEpochMilli(alert.timestamp()).toString(),
                  describe(terminal, alert.group()),
                  firings)
              .filter(part -> !part.isEmpty())
              .collect(Collectors.joining(" ")));
    }
  }

  /** Prints a line that is already safe for the terminal. */
  public void printLine(String line) {
    console.println(
        (name.isEmpty() ? "" : terminal.text(name, TerminalText.Style.NAME) + ":") + line);
  }

  /**
   * Returns a group as name=value pairs on one line. A value is quoted where it could be misread.
   */
  public static String describe(TerminalText terminal, Map<String, @Nullable String> group) {
    return group.keySet().stream()
        .map(field -> terminal.text(field + "=" + spell(group.get(field))))
        .collect(Collectors.joining(" "));
  }

  private static String spell(@Nullable String value) {
    if (value == null) {
      return "(missing)";
    }
    return value.matches("[^\\s\"(]+")
        ? value
        : '"' + new String(JsonStringEncoder.getInstance().quoteAsString(value)) + '"';
  }
}
