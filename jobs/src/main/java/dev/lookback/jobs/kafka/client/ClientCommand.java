package dev.lookback.jobs.kafka.client;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Ack;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.DurationConverter;
import dev.lookback.jobs.cli.OutputFlags;
import dev.lookback.jobs.cli.Program;
import dev.lookback.jobs.cli.SettingsFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.CommandCheck;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ReplyJson;
import dev.lookback.jobs.kafka.BrokerFlag;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.reply.AllKeysOutcome;
import dev.lookback.jobs.time.Durations;
import dev.lookback.match.warning.Characters;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * The base of the client commands, which send one command to the running job, wait for its reply
 * and print it.
 */
abstract class ClientCommand implements Callable<Integer> {
  final Console console;
  private final ConfigLoader loader;

  @Option(names = "--key", paramLabel = "TENANT", description = "The tenant.")
  private @Nullable String tenant;

  @Option(names = "--all-keys", description = "Every tenant, in place of --key.")
  private boolean allKeys;

  /** The tenant, once the flags have been checked. It is empty for all keys. */
  String key = "";

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "How long to wait for the broker, and for the job (10s).")
  Duration timeout = Duration.ofSeconds(10);

  @Spec private @Nullable CommandSpec spec;
  @Mixin private final BrokerFlag broker = new BrokerFlag();
  @Mixin private final SettingsFlags settings = new SettingsFlags();
  @Mixin private final OutputFlags output = new OutputFlags();

  ClientCommand(Console console, ConfigLoader loader) {
    this.console = console;
    this.loader = loader;
  }

  /** Returns the request to send to the job, or null to ask for the list of keys. */
  abstract @Nullable Request request(Configuration config);

  /**
   * Prints the outcome for all keys in readable form. It is not called for a rejection or with
   * --json.
   */
  abstract void print(AllKeysCommand command, AllKeysOutcome outcome, TerminalText terminal);

  /** Does for all keys what the other {@code conclude} does for one. */
  int conclude(AllKeysOutcome outcome, Configuration config) {
    return 0;
  }

  /** Prints the reply in readable form. It is not called for a rejection or with --json. */
  abstract void print(Command<String> command, List<Result<String>> reply, TerminalText terminal);

  /** Returns the command's id, by default a random one. Commands on a rule return its name. */
  String id() {
    return UUID.randomUUID().toString();
  }

  /** Sends the command and returns the reply to print. */
  List<Result<String>> ask(JobClient client, Command<String> command, Configuration config)
      throws InterruptedException {
    return client.ask(command);
  }

  /**
   * Warns of whatever could make the printed reply mislead, and returns the exit status. It is not
   * called for a rejection.
   */
  int conclude(JobClient client, List<Result<String>> reply, Configuration config)
      throws InterruptedException {
    return 0;
  }

  @Override
  public final Integer call() throws InterruptedException {
    Configuration config = broker.applyTo(settings.load(loader));
    Request request = request(config);
    if (tenant == null ? !allKeys && request != null : allKeys || request == null) {
      throw new BadInputException(
          request == null
              ? "keys lists all tenants, and takes no --key"
              : "give either --key TENANT or --all-keys");
    }
    key = tenant == null ? "" : EventReader.name(tenant, "--key");
    String id = EventReader.name(id(), "--id");
    if (request instanceof Rule rule) {
      // A bad rule must not reach the topic. The job would reject it, but compaction would still
      // keep it and drop the good version before it.
      new CommandCheck(config).check(rule);
    }
    warnOfFlags(id);
    KafkaSettings kafka = new KafkaSettings(config);
    kafka.warnings().forEach(console::warn);
    try (JobClient client = new JobClient(kafka, timeout)) {
      if (tenant == null || request == null) {
        AllKeysCommand command = new AllKeysCommand(0, id, request, Origin.UNKNOWN);
        AllKeysOutcome outcome = client.ask(command);
        return show(command, outcome) ? conclude(outcome, config) : Program.ERROR;
      }
      Command<String> command = new Command<>(key, 0, id, request, Origin.UNKNOWN);
      List<Result<String>> reply = ask(client, command, config);
      show(command, reply);
      return conclude(client, reply, config);
    }
  }

  /** Warns of how the flags were spelled, which the job cannot see. */
  private void warnOfFlags(String id) {
    for (OptionSpec flag : requireNonNull(spec).options()) {
      if (flag.type() == Duration.class) {
        flag.originalStringValues()
            .forEach(typed -> warn(flag.longestName(), Durations.missingUnit(typed)));
      }
    }
    warn("--key", Characters.oddName(key));
    warn("--id", Characters.oddName(id));
  }

  /** Shows a warning about a flag, unless the sentence is null. */
  final void warn(String flag, @Nullable String sentence) {
    if (sentence != null) {
      warn(List.of(flag + ": " + sentence));
    }
  }

  private void warn(List<String> sentences) {
    sentences.forEach(sentence -> console.warn("warning: " + sentence));
  }

  /** Returns false if a key has rejected a query, so that the outcome is incomplete. */
  private boolean show(AllKeysCommand command, AllKeysOutcome outcome) {
    if (output.json()) {
      outcome.byKey().forEach(this::printJson);
      printJson(outcome.alerts());
      outcome.replyParts().forEach(part -> console.println(ReplyJson.write(part, true)));
    } else if (!(outcome.reply() instanceof AllKeysReply.Rejected)) {
      print(command, outcome, output.terminalText(console));
    }
    console.flush();
    if (outcome.reply() instanceof AllKeysReply.Rejected<String> rejected) {
      throw new BadInputException("rejected: " + rejected.reason());
    }
    if (outcome.reply() instanceof AllKeysReply.Summary<String> summary) {
      warn(summary.warnings());
    } else if (outcome.reply() instanceof AllKeysReply.Confirmed<String> confirmed) {
      warn(confirmed.warnings());
    }
    for (List<Result<String>> results : outcome.byKey()) {
      if (results.get(0) instanceof Rejection<String> rejection) {
        console.warn("rejected for " + rejection.key() + ": " + rejection.reason());
      }
    }
    return !(outcome.reply() instanceof AllKeysReply.Summary<String> summary
        && summary.rejected() > 0);
  }

  private void printJson(List<? extends Result<String>> results) {
    for (Result<String> result : results) {
      boolean live = result instanceof Answer<String> answer && answer.upTo() != null;
      console.println(live ? JsonWriter.liveResult(result) : JsonWriter.result(result));
    }
  }

  private void show(Command<String> command, List<Result<String>> reply) {
    if (output.json()) {
      printJson(reply);
      console.flush();
    }
    if (reply.get(0) instanceof Rejection<String> rejection) {
      throw new BadInputException("rejected: " + rejection.reason());
    }
    if (!output.json()) {
      print(command, reply, output.terminalText(console));
      console.flush();
    }
    Result<String> last = reply.get(reply.size() - 1);
    if (last instanceof Answer<String> answer) {
      warn(answer.warnings());
    } else if (last instanceof Ack<String> ack) {
      warn(ack.warnings());
    }
  }
}
