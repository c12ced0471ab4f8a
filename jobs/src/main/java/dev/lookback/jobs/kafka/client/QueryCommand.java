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
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Timestamps;
import dev.lookback.match.EpochMillis;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.apache.kafka.common.utils.Time;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command {@code lookback query}, which searches a tenant's window in the running job. */
@CommandLine.Command(
    name = "query",
    description = "Search a tenant's window in the running Kafka job.",
    footer = {
      "%nLists the newest 100 hits by default. Exit 0 with hits, 1 without, 2 on error.",
      "If the job has a backlog and no hit yet, it waits for up to --timeout, then exits 2."
    })
public final class QueryCommand extends ClientCommand {
  private static final long RETRY_MILLIS = 500;

  @Mixin private final MatchFlags match = new MatchFlags();
  @Mixin private final QueryFlags flags = new QueryFlags();

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description = "Only records from this time on, or from this long ago, such as 5min.")
  private @Nullable String since;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "Only records before this time, or before this long ago.")
  private @Nullable String until;

  @Parameters(paramLabel = "PATTERN", description = "What to look for, unless -e or -f says it.")
  private List<String> operands = new ArrayList<>();

  /** The time of the first question, or the end of the range that it asks about if earlier. */
  private long neededUpTo;

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public QueryCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  @Override
  Request request(Configuration config) {
    ZoneId zone = JobOptions.zone(config);
    return flags
        .query(match.any(operands, console), Query.DEFAULT_LIMIT)
        .withSince(since == null ? Long.MIN_VALUE : time(since, zone))
        .withUntil(until == null ? Long.MAX_VALUE : time(until, zone));
  }

  /** Reads an instant, or a duration with a unit, which counts back from now. */
  private static long time(String text, ZoneId zone) {
    if (!text.strip().matches("\\d+ *\\p{L}+")) {
      return Timestamps.parse(text, zone);
    }
    try {
      return System.currentTimeMillis() - new Time().convert(text).toMillis();
    } catch (CommandLine.TypeConversionException e) {
      throw new BadInputException(String.valueOf(e.getMessage()));
    }
  }

  /** Asks again while an answer without hits may only mean that the job has not read the text. */
  @Override
  List<Result<String>> ask(JobClient client, Command<String> command, Configuration config)
      throws InterruptedException {
    long askedAt = System.currentTimeMillis();
    neededUpTo = Math.min(askedAt, EpochMillis.justBefore(((Query) command.request()).until()));
    List<Result<String>> reply = client.ask(command);
    if (!(reply.get(0) instanceof Answer<String> first) || !mayLackText(first, config)) {
      return reply;
    }
    while (reply.get(0) instanceof Answer<String> answer
        && answer.count() == 0
        && !Lag.of(answer, neededUpTo).isCaughtUp()
        && System.currentTimeMillis() + RETRY_MILLIS - askedAt < timeout.toMillis()) {
      Thread.sleep(RETRY_MILLIS);
      reply = client.ask(Command.query(key, 0, id(), (Query) command.request()));
    }
    return reply;
  }

  private boolean mayLackText(Answer<String> answer, Configuration config) {
    return answer.windowStartTimestamp() == null || Lag.of(answer, neededUpTo).isBacklog(config);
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
  }

  @Override
  int conclude(JobClient client, List<Result<String>> reply, Configuration config) {
    Answer<String> answer = (Answer<String>) reply.get(0);
    Lag lag = Lag.of(answer, neededUpTo);
    if (answer.count() == 0 && lag.isBacklog(config)) {
      throw new BadInputException(
          "no hit so far, but " + lag.describe() + "; ask again later, or raise --timeout");
    }
    lag.warning(answer).ifPresent(console::warn);
    return answer.count() > 0 ? 0 : 1;
  }
}
