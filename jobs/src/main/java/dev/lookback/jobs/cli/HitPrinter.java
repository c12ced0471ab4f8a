package dev.lookback.jobs.cli;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Prints the records of a list of hits in the format of {@link LinePrinter}. A record with several
 * hits is printed once.
 */
public final class HitPrinter {
  private HitPrinter() {}

  /**
   * Prints {@code name:recordNumber:record} for the hits in ascending order, with their context.
   *
   * @param match what was searched for. Highlighting searches each record for it again, because a
   *     hit does not say where in its excerpt the occurrence is.
   */
  public static void print(
      Console console,
      TerminalText terminal,
      String name,
      Match match,
      List<Hit> hits,
      LineStyle style) {
    TreeMap<Long, String> records = new TreeMap<>();
    hits.forEach(hit -> records.putIfAbsent(hit.recordNumber(), hit.record()));
    Set<Long> matching = Set.copyOf(records.keySet());
    for (Hit hit : hits) {
      List<String> before = Objects.requireNonNullElse(hit.before(), List.of());
      List<String> after = Objects.requireNonNullElse(hit.after(), List.of());
      for (int i = Math.max(0, before.size() - style.before()); i < before.size(); i++) {
        records.putIfAbsent(hit.recordNumber() - before.size() + i, before.get(i));
      }
      for (int i = 0; i < Math.min(after.size(), style.after()); i++) {
        records.putIfAbsent(hit.recordNumber() + 1 + i, after.get(i));
      }
    }
    LinePrinter printer = new LinePrinter(console, terminal, style);
    records.forEach(
        (number, text) -> {
          boolean matches = matching.contains(number);
          printer.begin(name, number);
          String painted = matches ? highlight(terminal, match, text) : terminal.text(text);
          printer.print(number, matches, painted);
        });
  }

  /** Returns the record escaped for display, with the occurrences of the match highlighted. */
  public static String highlight(TerminalText terminal, Match match, String record) {
    if (!terminal.isColoured() || (match.patterns().isEmpty() && match.regex() == null)) {
      return terminal.text(record);
    }
    String expression =
        match.patterns().isEmpty()
            ? Objects.requireNonNull(match.regex())
            : match.patterns().stream()
                .map(literal -> Pattern.quote(literal.toString()))
                .collect(Collectors.joining("|"));
    int flags = match.ignoreCase() ? Pattern.CASE_INSENSITIVE : 0;
    Matcher found = Pattern.compile(expression, flags).matcher(record);
    BitSet marked = new BitSet();
    while (found.find()) {
      marked.set(found.start(), found.end());
    }
    return LinePrinter.paint(record.length(), marked, record::substring, terminal);
  }
}
