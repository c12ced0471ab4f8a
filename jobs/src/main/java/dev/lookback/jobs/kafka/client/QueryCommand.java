package dev.lookback.jobs.kafka.client;

import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.HitPrinter;
import dev.lookback.jobs.cli.MatchFlags;
import dev.lookback.jobs.cli.QueryFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.input.Timestamps;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command {@code lookback query}, which searches a tenant's window in the running job. */
@CommandLine.Command(
    name = "query",
    description = "Search a tenant's window in the running Kafka job.",
    footer = "%nLists the newest 100 hits by default. Exit 0 with hits, 1 without, 2 on error.")
public final class QueryCommand extends ClientCommand {
  @Mixin private final MatchFlags match = new MatchFlags();
  @Mixin private final QueryFlags flags = new QueryFlags();

  @Option(names = "--since", paramLabel = "TIME", description = "Only records from this time on.")
  private @Nullable String since;

  @Option(names = "--until", paramLabel = "TIME", description = "Only records before this time.")
  private @Nullable String until;

  @Parameters(paramLabel = "PATTERN", description = "What to look for, unless -e or -f says it.")
  private List<String> operands = new ArrayList<>();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public QueryCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  @Override
  Request request(Configuration config) {
    ZoneId zone = JobOptions.zone(config);
    return flags
        .query(match.any(operands, console), Query.DEFAULT_LIMIT)
        .withSince(since == null ? Long.MIN_VALUE : Timestamps.parse(since, zone))
        .withUntil(until == null ? Long.MAX_VALUE : Timestamps.parse(until, zone));
  }

  @Override
  void print(Command<String> command, List<Result<String>> reply, TerminalText terminal) {
    Answer<String> first = (Answer<String>) reply.get(0);
    List<Hit> hits =
        reply.stream().flatMap(part -> ((Answer<String>) part).hits().stream()).toList();
    if (flags.countsMatches()) {
      console.println(Long.toString(first.count()));
    } else if (flags.countsRecords()) {
      console.println(Long.toString(hits.stream().map(Hit::recordNumber).distinct().count()));
    } else {
      HitPrinter.print(console, terminal, key, ((Query) command.request()).match(), hits);
      console.flush();
      if (first.truncated()) {
        console.warn(
            "the newest %s of %s hits; --limit lists more".formatted(hits.size(), first.count()));
      }
    }
    if (first.windowEnd() == 0) {
      console.warn("the job has no text for the key " + key);
    }
  }

  @Override
  int status(List<Result<String>> reply) {
    return ((Answer<String>) reply.get(0)).count() > 0 ? 0 : 1;
  }
}
