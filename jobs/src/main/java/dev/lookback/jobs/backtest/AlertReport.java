package dev.lookback.jobs.backtest;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Alert;
import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.jobs.cli.BreakdownPrinter;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.HitPrinter;
import dev.lookback.jobs.cli.OutputFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.cli.TerminalText.Style;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.time.LogClock;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.util.TimeUtils;

/** Prints the alerts of a backtest, and counts them by rule. */
final class AlertReport {
  private final Console console;
  private final boolean asJson;
  private final TerminalText terminal;
  private final Map<String, Rule> rules;
  private final ZoneId zone;
  private final boolean joinsLines;
  private final Map<String, Long> counts = new HashMap<>();

  AlertReport(
      Console console,
      OutputFlags output,
      Map<String, Rule> rules,
      ZoneId zone,
      boolean joinsLines) {
    this.console = console;
    this.asJson = output.json();
    this.terminal = output.terminalText(console);
    this.rules = rules;
    this.zone = zone;
    this.joinsLines = joinsLines;
  }

  void print(Alert<String> alert, LineIndex lines) {
    if (asJson) {
      console.println(
          joinsLines ? JsonWriter.alertWithLines(alert, lines::lineOf) : JsonWriter.result(alert));
    } else {
      printForPeople(alert, lines);
    }
    counts.merge(alert.id(), 1L, Long::sum);
  }

  boolean hasAlerts() {
    return !counts.isEmpty();
  }

  /** Prints each rule's number of alerts on standard error, in the order of the rules file. */
  void printCounts() {
    for (String id : rules.keySet()) {
      long count = counts.getOrDefault(id, 0L);
      console.warn(id + ": " + count + (count == 1 ? " alert" : " alerts"));
    }
  }

  private void printForPeople(Alert<String> alert, LineIndex lines) {
    Rule rule = requireNonNull(rules.get(alert.id()));
    List<Hit> hits = alert.hits();
    long line =
        hits.isEmpty()
            ? lines.firstLineAfter(alert.timestamp())
            : lines.lineOf(hits.get(hits.size() - 1).recordNumber());
    if (hasAlerts()) {
      console.println("");
    }
    console.println(place(alert, line) + " " + heading(alert, rule, lines.hasTimes()));
    if (alert.description() != null) {
      alert.description().lines().forEach(text -> console.println("  " + terminal.text(text)));
    }
    for (Hit hit : hits) {
      String prefix = "  " + place(alert, lines.lineOf(hit.recordNumber()));
      for (String text : hit.record().split("\n", -1)) {
        console.println(prefix + HitPrinter.highlight(terminal, rule.match(), text));
        prefix = "    ";
      }
    }
  }

  private String heading(Alert<String> alert, Rule rule, boolean hasTime) {
    StringBuilder heading = new StringBuilder(terminal.text(alert.id(), Style.HEADING));
    if (hasTime) {
      heading.append(" at ").append(LogClock.format(alert.timestamp(), zone));
    }
    if (!alert.group().isEmpty()) {
      heading.append(" for ").append(BreakdownPrinter.describe(terminal, alert.group()));
    }
    if (rule.absentFor() != null) {
      heading
          .append(": nothing matched for ")
          .append(TimeUtils.formatWithHighestUnit(rule.absentFor()));
    }
    if (alert.firings() > 1) {
      heading
          .append(", with ")
          .append(alert.firings() - 1)
          .append(" more held back by the cooldown");
    }
    if (!alert.labels().isEmpty()) {
      heading
          .append(" (")
          .append(BreakdownPrinter.describe(terminal, new LinkedHashMap<>(alert.labels())))
          .append(')');
    }
    return heading.toString();
  }

  private String place(Alert<String> alert, long line) {
    return terminal.text(alert.key(), Style.NAME)
        + ":"
        + terminal.text(Long.toString(line), Style.NUMBER)
        + ":";
  }
}
