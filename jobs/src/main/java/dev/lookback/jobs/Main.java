package dev.lookback.jobs;

import dev.lookback.jobs.alerts.AlertmanagerReceiver;
import dev.lookback.jobs.alerts.AlertsCommand;
import dev.lookback.jobs.backtest.BacktestCommand;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.Program;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.file.SearchCommand;
import dev.lookback.jobs.kafka.KafkaOptions;
import dev.lookback.jobs.kafka.RunCommand;
import dev.lookback.jobs.kafka.client.KeysCommand;
import dev.lookback.jobs.kafka.client.PreviewCommand;
import dev.lookback.jobs.kafka.client.QueryCommand;
import dev.lookback.jobs.kafka.client.RulesCommand;
import dev.lookback.jobs.kafka.client.UnwatchCommand;
import dev.lookback.jobs.kafka.client.WatchCommand;
import dev.lookback.jobs.replay.DemoCommand;
import dev.lookback.jobs.replay.ReplayCommand;
import dev.lookback.jobs.serve.ServeCommand;
import dev.lookback.jobs.serve.access.TokenCommand;
import dev.lookback.jobs.serve.job.ServeOptions;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.configuration.ConfigOption;

/** The entry point that {@code bin/lookback} starts. It lists all commands and all settings. */
public final class Main {
  private Main() {}

  /** Runs a command and exits with its status. */
  public static void main(String[] args) {
    String level = System.getenv("LOOKBACK_DEBUG") == null ? "off" : "info";
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", level);
    System.exit(run(Console.system(), args));
  }

  /** Runs a command and returns its status. */
  public static int run(Console console, String... args) {
    return new Program(console)
        .run(commands(console, new ConfigLoader(options(), console::warn)), args);
  }

  /** Returns every {@code lookback.*} option. */
  public static List<ConfigOption<?>> options() {
    List<ConfigOption<?>> options = new ArrayList<>(JobOptions.all());
    options.addAll(KafkaOptions.all());
    options.addAll(ServeOptions.all());
    options.add(AlertmanagerReceiver.FIRING_FOR);
    return options;
  }

  private static List<Object> commands(Console console, ConfigLoader loader) {
    List<Object> commands = new ArrayList<>();
    commands.add(new DemoCommand(console));
    commands.add(new ServeCommand(console, loader));
    commands.add(new SearchCommand(console, loader));
    commands.add(new BacktestCommand(console, loader));
    commands.add(new ReplayCommand(console, loader));
    commands.add(new RunCommand(console, loader));
    commands.add(new QueryCommand(console, loader));
    commands.add(new WatchCommand(console, loader));
    commands.add(new PreviewCommand(console, loader));
    commands.add(new UnwatchCommand(console, loader));
    commands.add(new RulesCommand(console, loader));
    commands.add(new KeysCommand(console, loader));
    commands.add(new AlertsCommand(console, loader));
    commands.add(new TokenCommand(console));
    return commands;
  }
}
