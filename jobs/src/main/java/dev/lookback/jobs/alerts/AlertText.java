package dev.lookback.jobs.alerts;

import dev.lookback.event.Alert;
import dev.lookback.jobs.cli.BreakdownPrinter;
import dev.lookback.jobs.cli.TerminalText;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts an alert into words. Control characters in users' text are written as escapes. */
final class AlertText {
  /** Looks like a backtick, but ends no code span. */
  private static final char INERT_BACKTICK = 0x02CB;

  private AlertText() {}

  /** Returns one sentence. {@code quote} prepares each piece of users' text. */
  static String summary(Alert<String> alert, UnaryOperator<String> quote) {
    StringBuilder text = new StringBuilder(quote.apply(TerminalText.PLAIN.text(alert.id())));
    text.append(" fired for ").append(quote.apply(TerminalText.PLAIN.text(alert.key())));
    if (!alert.group().isEmpty()) {
      text.append(" on ")
          .append(quote.apply(BreakdownPrinter.describe(TerminalText.PLAIN, alert.group())));
    }
    text.append(alert.firings() > 1 ? " " + alert.firings() + " times, last at " : " at ");
    text.append(Instant.ofEpochMilli(alert.timestamp()));
    if (alert.hits().isEmpty()) {
      text.append(", because nothing matched");
    }
    return alert.lookback() ? text + " (look-back: before the rule existed)" : text.toString();
  }

  /** Returns the labels as {@code name=value} pairs. */
  static String labels(Alert<String> alert) {
    return BreakdownPrinter.describe(TerminalText.PLAIN, new LinkedHashMap<>(alert.labels()));
  }

  /** Returns the lines of the alert's records. */
  static Stream<String> lines(Alert<String> alert) {
    return alert.hits().stream().flatMap(hit -> linesOf(hit.record()));
  }

  /** Returns the lines of the rule's description. */
  static Stream<String> description(Alert<String> alert) {
    return alert.description() == null ? Stream.of() : linesOf(alert.description());
  }

  /**
   * Returns the whole alert for a chat. Users' text stands in code spans, with {@code & < >} as
   * entities, so that it makes no mention, link or tag in Slack, Markdown or HTML.
   */
  static String forChat(Alert<String> alert) {
    UnaryOperator<String> span = text -> "`" + inert(text) + "`";
    StringBuilder text = new StringBuilder(summary(alert, span));
    if (!alert.labels().isEmpty()) {
      text.append(' ').append(span.apply(labels(alert)));
    }
    for (Stream<String> lines : List.of(description(alert), lines(alert))) {
      String block = lines.collect(Collectors.joining("\n"));
      if (!block.isEmpty()) {
        text.append("\n```\n").append(inert(block)).append("\n```");
      }
    }
    return text.toString();
  }

  private static Stream<String> linesOf(String text) {
    return text.lines().map(TerminalText.PLAIN::text);
  }

  private static String inert(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace('`', INERT_BACKTICK);
  }
}
