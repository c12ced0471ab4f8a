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
      names = {"-A", "--after-context"},
      paramLabel = "N",
      description = "Show N records after each hit.")
  private @Nullable Integer after;

  @Option(
      names = {"-B", "--before-context"},
      paramLabel = "N",
      description = "Show N records before each hit.")
  private @Nullable Integer before;

  @Option(
      names = {"-l", "--files-with-matches"},
      description = "Print only the names of the files or keys that have a hit.")
  private boolean listsNames;

  @Option(
      names = {"-n", "--line-number"},
      description = "Print line numbers, as is done by default.")
  boolean showsNumbers;

  /** Null unless -H or --no-filename is given. The later one wins. */
  private @Nullable Boolean showsNames;

  @Option(
      names = {"-H", "--with-filename"},
      description = "Print the file's name even before its only count.")
  void withName(boolean isGiven) {
    showsNames = isGiven ? Boolean.TRUE : showsNames;
  }

  @Option(names = "--no-filename", description = "Print no names of files or keys.")
  void withoutName(boolean isGiven) {
    showsNames = isGiven ? Boolean.FALSE : showsNames;
  }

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

  /** Returns whether only the names of the files or keys with hits are wanted. */
  public boolean listsNames() {
    return listsNames;
  }

  /** Returns whether to put a name before a count, given whether that is done without a flag. */
  public boolean namesCounts(boolean byDefault) {
    return showsNames == null ? byDefault : showsNames;
  }

  /** Returns how matching lines are printed. As in grep, -A and -B win over -C. */
  public LineStyle lineStyle() {
    return new LineStyle(
        before == null ? checked("-C", context) : checked("-B", before),
        after == null ? checked("-C", context) : checked("-A", after),
        namesCounts(true));
  }

  /** Returns the query that these flags need. Counts are exact whatever the limit. */
  public Query query(Match match, long defaultLimit) {
    if (countRecords && countMatches) {
      throw new BadInputException("-c counts records and --count-matches occurrences; choose one");
    }
    LineStyle style = lineStyle();
    long listed = limit == null ? defaultLimit : parseLimit(limit);
    return countRecords || countMatches || listsNames
        ? Query.of(match).withLimit(countRecords && !listsNames ? Query.ALL : 0)
        : Query.of(match).withLimit(listed).withContext(Math.max(style.before(), style.after()));
  }

  private static int checked(String flag, int records) {
    if (records < 0 || records > Query.MAX_CONTEXT) {
      throw new BadInputException(
          flag + " must be from 0 to " + Query.MAX_CONTEXT + ", not " + records);
    }
    return records;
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
