package dev.lookback.jobs.backtest;

import dev.lookback.LookbackOptions;
import dev.lookback.event.Rule;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.OutputFlags;
import dev.lookback.jobs.cli.Program;
import dev.lookback.jobs.cli.SettingsFlags;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.file.FileFlags;
import dev.lookback.jobs.file.FileOperands;
import dev.lookback.jobs.file.JoinFlags;
import dev.lookback.jobs.file.RecordReader;
import dev.lookback.jobs.file.TimeFlags;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.time.TimeOptions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.flink.configuration.Configuration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command {@code lookback backtest}, which tries a file of rules on plain logs. */
@Command(
    name = "backtest",
    customSynopsis = "lookback backtest --rules FILE [OPTIONS] LOG...",
    description = "Try a file of rules on plain logs, at each line's own time.",
    footer = "%nExit status: 0 with alerts, 1 without, 2 on an error.")
public final class BacktestCommand implements Callable<Integer> {
  private static final int NO_ALERTS = 1;

  private final Console console;
  private final ConfigLoader loader;

  @Parameters(hidden = true)
  private List<String> operands = new ArrayList<>();

  @Option(
      names = "--rules",
      paramLabel = "FILE",
      description = "The rules, in YAML, as in conf/rules.yaml.")
  void rules(String file) {
    rulesFiles.add(file);
    settings.set(JobOptions.RULES_FILE.key(), file);
  }

  private final Set<String> rulesFiles = new HashSet<>();

  @Mixin private TimeFlags timeFlags = new TimeFlags();
  @Mixin private OutputFlags output = new OutputFlags();
  @Mixin private FileOperands fileOperands = new FileOperands();
  @Mixin private FileFlags fileFlags = new FileFlags();
  @Mixin private JoinFlags joinFlags = new JoinFlags();
  @Mixin private SettingsFlags.ForJob settings = new SettingsFlags.ForJob();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public BacktestCommand(Console console, ConfigLoader loader) {
    this.console = console;
    this.loader = loader;
  }

  @Override
  public Integer call() throws Exception {
    Configuration config = settings.load(loader);
    Map<String, Rule> rules = readRules(config);
    TimeOptions times = timeFlags.options(config);
    List<String> files = fileOperands.files(operands, console).stream().distinct().toList();
    RecordReader reader =
        new RecordReader(console, fileFlags, joinFlags, config.get(LookbackOptions.MAX_RECORD));
    AlertReport report =
        new AlertReport(console, output, rules, times.zone(), joinFlags.joinsLines());
    Backtest backtest = new Backtest(config, rules, times, console, joinFlags.joinsLines());
    int tried = backtest.run(files, reader, report::print);
    console.flush();
    if (tried > 0) {
      report.printCounts();
    }
    if (tried < files.size() || reader.isIncomplete() || fileOperands.isIncomplete()) {
      return Program.ERROR;
    }
    return report.hasAlerts() ? 0 : NO_ALERTS;
  }

  private Map<String, Rule> readRules(Configuration config) {
    if (rulesFiles.size() > 1) {
      throw new BadInputException(
          "--rules takes one file; join several with a line of --- between them");
    }
    if (!config.contains(JobOptions.RULES_FILE)) {
      throw new BadInputException(
          "no rules were given; name their file with --rules, such as conf/rules.yaml");
    }
    Map<String, Rule> rules = JobOptions.rules(config, console::warn);
    if (rules.isEmpty()) {
      throw new BadInputException("there is no rule to try");
    }
    return rules;
  }
}
