package dev.lookback.jobs.kafka.client;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.reply.AllKeysOutcome;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The command {@code lookback unwatch}, which removes a rule from the running job. */
@CommandLine.Command(
    name = "unwatch",
    description = "Remove a tenant's rule from the running Kafka job.")
public final class UnwatchCommand extends ClientCommand {
  @Option(names = "--id", required = true, paramLabel = "NAME", description = "The rule's name.")
  private String id = "";

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public UnwatchCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  @Override
  String id() {
    return id;
  }

  @Override
  Request request(Configuration config) {
    return new Request.Unwatch();
  }

  @Override
  void print(Command<String> command, List<Result<String>> reply, TerminalText terminal) {
    console.println(terminal.text("%s now has no rule %s of its own.".formatted(key, id)));
  }

  @Override
  void print(AllKeysCommand command, AllKeysOutcome outcome, TerminalText terminal) {
    console.println(
        terminal.text("No command's rule %s is now in force for all keys.".formatted(id)));
  }
}
