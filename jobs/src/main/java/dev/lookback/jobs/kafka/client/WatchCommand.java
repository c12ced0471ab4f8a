package dev.lookback.jobs.kafka.client;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.jobs.cli.BreakdownPrinter;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.DurationConverter;
import dev.lookback.jobs.cli.HitPrinter;
import dev.lookback.jobs.cli.LineStyle;
import dev.lookback.jobs.cli.MatchFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.reply.AllKeysOutcome;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command {@code lookback watch}, which adds or replaces a rule in the running job. */
@CommandLine.Command(
    name = "watch",
    description = "Add or replace a rule for a tenant, or for all, in the running Kafka job.",
    footer = "%nPrints what the rule finds in the window. Later alerts go to the results topic.")
public final class WatchCommand extends ClientCommand {
  @Option(names = "--id", required = true, paramLabel = "NAME", description = "The rule's name.")
  private String id = "";

  @Mixin private final MatchFlags match = new MatchFlags();

  @Mixin private final ThresholdFlags thresholds = new ThresholdFlags();

  @Option(
      names = "--absent-for",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "Alert instead when nothing has matched for this time.")
  private @Nullable Duration absentFor;

  @Option(names = "--no-lookback", description = "Judge new text only.")
  private boolean noLookback;

  @Option(names = "--label", paramLabel = "NAME=VALUE", description = "A label for the alerts.")
  private Map<String, String> labels = new LinkedHashMap<>();

  @Option(
      names = "--description",
      paramLabel = "TEXT",
      description = "What the rule is for; its alerts carry this.")
  private @Nullable String description;

  @Parameters(paramLabel = "PATTERN", description = "What to look for, unless -e or -f says it.")
  private List<String> operands = new ArrayList<>();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public WatchCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  @Override
  String id() {
    return id;
  }

  @Override
  Request request(Configuration config) {
    Rule rule = thresholds.rule(match.any(operands, console), absentFor, !noLookback, labels);
    return description == null ? rule : rule.withDescription(description);
  }

  @Override
  void print(Command<String> command, List<Result<String>> reply, TerminalText terminal) {
    console.println(terminal.text("Watching %s for %s.".formatted(id, key)));
    for (Result<String> result : reply) {
      if (result instanceof Alert<String> alert) {
        print(alert, "", (Rule) command.request(), terminal);
      }
    }
  }

  @Override
  void print(AllKeysCommand command, AllKeysOutcome outcome, TerminalText terminal) {
    console.println(terminal.text("Watching %s for all keys.".formatted(id)));
    outcome
        .alerts()
        .forEach(
            alert ->
                print(
                    alert,
                    " for " + alert.key(),
                    (Rule) requireNonNull(command.request()),
                    terminal));
  }

  private void print(Alert<String> alert, String forWhom, Rule rule, TerminalText terminal) {
    String group =
        alert.group().isEmpty() ? "" : " on " + BreakdownPrinter.describe(terminal, alert.group());
    String times = alert.firings() == 1 ? "once, at" : alert.firings() + " times, last at";
    console.println(
        "Looking back, it fired%s%s %s %s:"
            .formatted(
                terminal.text(forWhom), group, times, Instant.ofEpochMilli(alert.timestamp())));
    HitPrinter.print(console, terminal, alert.key(), rule.match(), alert.hits(), LineStyle.PLAIN);
  }

  /** Warns if the key has no text, because a rule for a mistyped key would never fire. */
  @Override
  int conclude(JobClient client, List<Result<String>> reply, Configuration config)
      throws InterruptedException {

    if (reply.get(0) instanceof Alert) {
      return 0;
    }
    long askedAt = System.currentTimeMillis();
    // Only the answer's window matters, so this asks for something that logs seldom hold.
    Command<String> probe = Command.query(key, 0, super.id(), Query.of("\0window").withLimit(0));
    try {
      if (client.ask(probe).get(0) instanceof Answer<String> answer
          && answer.windowStartTimestamp() == null) {
        Lag.of(answer, askedAt).warning(answer).ifPresent(console::warn);
      }
    } catch (BadInputException e) {
      console.warn(
          "the rule is in force, but cannot tell whether the key has text: " + e.getMessage());
    }
    return 0;
  }
}
