package dev.lookback.jobs.kafka.client;

import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.jobs.cli.BreakdownPrinter;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.GroupFlags;
import dev.lookback.jobs.cli.HitPrinter;
import dev.lookback.jobs.cli.QueryFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.input.BadInputException;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/**
 * The command {@code lookback query}, which searches the window of one tenant, or of all, in the
 * running job.
 */
@CommandLine.Command(
    name = "query",
    description = "Search a tenant's window, or all, in the running Kafka job.",
    footer = {
      "%nLists the newest 100 hits by default. Exit 0 with hits, 1 without, 2 on error.",
      "If the job has a backlog and no hit yet, it waits for up to --timeout, then exits 2."
    })
public final class QueryCommand extends SearchingCommand {
  @Mixin private final QueryFlags flags = new QueryFlags();
  @Mixin private final GroupFlags groups = new GroupFlags();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public QueryCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  @Override
  Query query(Match wanted) {
    if (flags.countsMatches() && match.selectsByWholeLiteral()) {
      throw new BadInputException(
          "the job cannot count whole words; with -w, count records with -c");
    }
    return groups.applyTo(
        flags.query(wanted, groups.isGiven() || histogram != null ? 0 : Query.DEFAULT_LIMIT));
  }

  @Override
  void print(Query query, List<Answer<String>> parts, BreakdownPrinter usual) {
    Answer<String> first = parts.get(0);
    if (flags.listsNames()) {
      if (first.count() > 0) {
        console.println(usual.terminal().text(first.key(), TerminalText.Style.NAME));
      }
      return;
    }
    BreakdownPrinter printer =
        new BreakdownPrinter(
            console,
            usual.terminal(),
            flags.namesCounts(!usual.name().isEmpty()) ? first.key() : "");
    List<Hit> hits = parts.stream().flatMap(part -> part.hits().stream()).toList();
    if (groups.isGiven()) {
      groups.print(printer, first.breakdown());
    }
    if (histogram != null) {
      printer.printHistogram(first.breakdown(), histogram);
    }
    if (flags.countsMatches()) {
      printer.printLine(Long.toString(first.count()));
    } else if (flags.countsRecords()) {
      printer.printLine(Long.toString(hits.stream().map(Hit::recordNumber).distinct().count()));
    } else if (query.limit() > 0 || first.breakdown().equals(Breakdown.NONE)) {
      HitPrinter.print(
          console, printer.terminal(), first.key(), query.match(), hits, flags.lineStyle());
      console.flush();
      if (first.truncated()) {
        console.warn(
            "%sthe newest %s of %s hits; --limit lists more"
                .formatted(
                    printer.name().isEmpty() ? "" : first.key() + ": ",
                    hits.size(),
                    first.count()));
      }
    }
  }
}
