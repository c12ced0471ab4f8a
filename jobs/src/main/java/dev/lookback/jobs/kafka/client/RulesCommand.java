package dev.lookback.jobs.kafka.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.event.RuleList;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.reply.AllKeysOutcome;
import java.util.Collection;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import picocli.CommandLine;

/** The command {@code lookback rules}, which lists a tenant's rules in the running job. */
@CommandLine.Command(
    name = "rules",
    description = "List a tenant's rules in the running Kafka job.")
public final class RulesCommand extends ClientCommand {
  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public RulesCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  @Override
  Request request(Configuration config) {
    return new Request.ListRules();
  }

  @Override
  void print(Command<String> command, List<Result<String>> reply, TerminalText terminal) {
    print(
        reply.stream().flatMap(part -> ((RuleList<String>) part).rules().stream()).toList(),
        "the key " + key,
        terminal);
  }

  @Override
  void print(AllKeysCommand command, AllKeysOutcome outcome, TerminalText terminal) {
    print(outcome.rules(), "all keys", terminal);
  }

  private void print(Collection<RuleList.Entry> rules, String whom, TerminalText terminal) {
    for (RuleList.Entry entry : rules) {
      console.println(
          terminal.text(entry.id(), TerminalText.Style.NAME)
              + (entry.shared() ? " (shared) " : " ")
              + terminal.text(new String(JsonWriter.rule(entry.rule()), UTF_8)));
    }
    if (rules.isEmpty()) {
      console.warn("no rule is in force for " + whom);
    }
  }
}
