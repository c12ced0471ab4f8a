package dev.lookback.jobs.kafka.client;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.jobs.cli.BreakdownPrinter;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.DurationConverter;
import dev.lookback.jobs.cli.MatchFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.reply.AllKeysOutcome;
import dev.lookback.jobs.time.Moments;
import dev.lookback.match.EpochMillis;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The base of the commands that search windows: it takes their time range, and tells a miss from a
 * backlog.
 */
abstract class SearchingCommand extends ClientCommand {
  private static final long RETRY_MILLIS = 500;

  @Mixin final MatchFlags match = new MatchFlags();

  @Option(
      names = "--histogram",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "Count the hits in buckets of this width, such as 5min.")
  @Nullable Duration histogram;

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

  SearchingCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  /** Returns the query for a match, without its time range and histogram. */
  abstract Query query(Match wanted);

  /**
   * Prints one key's answer. {@code printer} puts the key before a line if there are several keys.
   */
  abstract void print(Query query, List<Answer<String>> parts, BreakdownPrinter printer);

  @Override
  Request request(Configuration config) {
    ZoneId zone = JobOptions.zone(config);
    Query query =
        query(match.any(operands, console))
            .withSince(since == null ? Long.MIN_VALUE : time("--since", since, zone))
            .withUntil(until == null ? Long.MAX_VALUE : time("--until", until, zone));
    neededUpTo = Math.min(System.currentTimeMillis(), EpochMillis.justBefore(query.until()));
    return histogram == null ? query : query.withHistogram(histogram);
  }

  private long time(String flag, String text, ZoneId zone) {
    return Moments.parse(text, zone, sentence -> warn(flag, sentence));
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
    print((Query) command.request(), answers(reply), new BreakdownPrinter(console, terminal, ""));
  }

  @Override
  void print(AllKeysCommand command, AllKeysOutcome outcome, TerminalText terminal) {
    for (List<Result<String>> reply : outcome.byKey()) {
      if (reply.get(0) instanceof Answer<String> first) {
        print(
            (Query) requireNonNull(command.request()),
            answers(reply),
            new BreakdownPrinter(console, terminal, first.key()));
      }
    }
  }

  private static List<Answer<String>> answers(List<Result<String>> reply) {
    return reply.stream().map(part -> (Answer<String>) part).toList();
  }

  @Override
  int conclude(AllKeysOutcome outcome, Configuration config) {
    AllKeysReply.Summary<String> summary = (AllKeysReply.Summary<String>) outcome.reply();
    Lag lag = new Lag(Objects.requireNonNullElse(summary.upTo(), 0L), neededUpTo);
    if (summary.count() == 0 && lag.isBacklog(config)) {
      throw new BadInputException("no hit so far, but " + lag.describe() + "; ask again later");
    }
    console.warn(
        "%d hits in %d of %d keys%s"
            .formatted(
                summary.count(),
                summary.keysWithHits(),
                summary.keys(),
                lag.isCaughtUp() ? "" : "; " + lag.describe()));
    return summary.count() > 0 ? 0 : 1;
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
