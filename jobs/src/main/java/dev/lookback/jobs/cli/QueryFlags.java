package dev.lookback.jobs.cli;

import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how much of an answer is wanted. */
public final class QueryFlags {
  @Option(
      names = {"-c", "--count"},
      description = "Print the number of matching records.")
  private boolean countRecords;

  @Option(names = "--count-matches", description = "Print the number of occurrences.")
  private boolean countMatches;

  @Option(
      names = {"-C", "--context"},
      paramLabel = "N",
      description = "Show N records before and after each hit.")
  private int context;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "List only the newest N hits, or \"all\".")
  private @Nullable String limit;

  /** Returns whether only the number of matching records is wanted. */
  public boolean countsRecords() {
    return countRecords;
  }

  /** Returns whether only the number of occurrences is wanted. */
  public boolean countsMatches() {
    return countMatches;
  }

  /** Returns the query that these flags need. Counts are exact whatever the limit. */
  public Query query(Match match, long defaultLimit) {
    if (countRecords && countMatches) {
      throw new BadInputException("-c counts records and --count-matches occurrences; choose one");
    }
    if (context < 0 || context > Query.MAX_CONTEXT) {
      throw new BadInputException("-C must be from 0 to " + Query.MAX_CONTEXT + ", not " + context);
    }
    long listed = limit == null ? defaultLimit : parseLimit(limit);
    return countRecords || countMatches
        ? Query.of(match).withLimit(countRecords ? Query.ALL : 0)
        : Query.of(match).withLimit(listed).withContext(context);
  }

  private static long parseLimit(String limit) {
    if (limit.equals("all")) {
      return Query.ALL;
    }
    if (!limit.matches("\\d{1,18}")) {
      throw new BadInputException(
          "--limit must be a whole number or \"all\", not " + Suggestions.quote(limit));
    }
    return Long.parseLong(limit);
  }
}
