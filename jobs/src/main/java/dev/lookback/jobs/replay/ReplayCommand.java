package dev.lookback.jobs.replay;

import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.SettingsFlags;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.file.FileFlags;
import dev.lookback.jobs.input.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The command {@code lookback replay}, which runs a file of events and prints the results. */
@Command(
    name = "replay",
    description = "Run a JSON Lines file of text and commands, and print the results.")
public final class ReplayCommand implements Callable<Integer> {
  private final Console console;
  private final ConfigLoader loader;

  @Parameters(paramLabel = "FILE", description = "The events, or - for standard input.")
  private String file = "";

  @Mixin private FileFlags fileFlags = new FileFlags();
  @Mixin private SettingsFlags.ForJob settings = new SettingsFlags.ForJob();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public ReplayCommand(Console console, ConfigLoader loader) {
    this.console = console;
    this.loader = loader;
  }

  @Override
  public Integer call() throws Exception {
    Replay replay = new Replay(settings.load(loader), console, fileFlags::clean);
    try (InputStream events = open()) {
      long rejected = replay.run(file, events, console::println);
      if (rejected > 0) {
        console.warn(rejected + (rejected == 1 ? " line was" : " lines were") + " rejected");
      }
    }
    return 0;
  }

  private InputStream open() {
    try {
      return TextInput.open(file, console.in(), fileFlags.encoding());
    } catch (IOException e) {
      throw TextInput.unreadable(file, e);
    }
  }
}
