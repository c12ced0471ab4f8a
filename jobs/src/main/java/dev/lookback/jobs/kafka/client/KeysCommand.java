package dev.lookback.jobs.kafka.client;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.reply.AllKeysOutcome;
import java.time.Instant;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The command {@code lookback keys}, which lists the tenants that have text in the running job. */
@CommandLine.Command(
    name = "keys",
    description = "List the tenants that have text in the running Kafka job.",
    footer =
        "%nPrints each key, the bytes in its window, and the times of its oldest and newest record.")
public final class KeysCommand extends ClientCommand {
  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public KeysCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  @Override
  @Nullable Request request(Configuration config) {
    return null;
  }

  @Override
  void print(Command<String> command, List<Result<String>> reply, TerminalText terminal) {
    throw new IllegalStateException("keys is never sent for one key");
  }

  @Override
  void print(AllKeysCommand command, AllKeysOutcome outcome, TerminalText terminal) {
    for (AllKeysReply.KeyWindow<String> each : outcome.keys()) {
      console.println(
          "%s\t%d\t%s\t%s"
              .formatted(
                  terminal.text(each.key(), TerminalText.Style.NAME),
                  each.windowEnd() - each.windowStart(),
                  Instant.ofEpochMilli(each.windowStartTimestamp()),
                  Instant.ofEpochMilli(each.windowEndTimestamp())));
    }
    if (outcome.keys().isEmpty()) {
      console.warn("no key has text");
    }
  }
}
