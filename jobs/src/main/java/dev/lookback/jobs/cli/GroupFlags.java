package dev.lookback.jobs.cli;

import dev.lookback.event.Breakdown;
import dev.lookback.event.Filter;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.jobs.input.BadInputException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that count by the values of fields. */
public final class GroupFlags {
  @Option(
      names = "--group-by",
      paramLabel = "FIELD",
      split = ",",
      description = "Count separately for each value of this field; may be repeated.")
  private List<String> groupBy = new ArrayList<>();

  @Option(
      names = "--distinct",
      paramLabel = "FIELD",
      description = "Count the different values of this field, not the hits.")
  private @Nullable String distinct;

  public List<String> groupBy() {
    return groupBy;
  }

  public @Nullable String distinct() {
    return distinct;
  }

  /** Returns whether either flag is given. */
  public boolean isGiven() {
    return distinct != null || !groupBy.isEmpty();
  }

  /** Returns the query with these flags. The number of different values is its number of groups. */
  public Query applyTo(Query query) {
    if (distinct == null) {
      return query.withGroupBy(groupBy.toArray(String[]::new));
    }
    if (!groupBy.isEmpty()) {
      throw new BadInputException(
          "--distinct and --group-by go together only in a rule; try preview, or give both fields to --group-by");
    }
    Match match = query.match();
    Filter exists = Filter.field(distinct).exists(true);
    return new Query(
        match.withFilter(match.filter() == null ? exists : Filter.and(match.filter(), exists)),
        query.limit(),
        query.since(),
        query.until(),
        query.context(),
        query.atEnd(),
        List.of(distinct),
        query.histogram(),
        null);
  }

  /** Prints the groups of an answer to {@link #applyTo}, or their number for --distinct. */
  public void print(BreakdownPrinter printer, Breakdown breakdown) {
    if (distinct != null) {
      printer.printLine(String.valueOf(breakdown.groupCount()));
    } else {
      printer.printGroups(breakdown);
    }
  }
}
