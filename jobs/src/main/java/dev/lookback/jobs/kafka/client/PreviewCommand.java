package dev.lookback.jobs.kafka.client;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.jobs.cli.BreakdownPrinter;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.config.ConfigLoader;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** The command {@code lookback preview}, which shows how noisy a rule would have been. */
@CommandLine.Command(
    name = "preview",
    description = "Show when a rule would have alerted over the window, without adding it.",
    footer = "%nExit 0 if any record matches, 1 if none does, 2 on error.")
public final class PreviewCommand extends SearchingCommand {
  @Mixin private final ThresholdFlags thresholds = new ThresholdFlags();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public PreviewCommand(Console console, ConfigLoader loader) {
    super(console, loader);
  }

  @Override
  Query query(Match wanted) {
    return Query.preview(thresholds.rule(wanted, null, true, Map.of()));
  }

  @Override
  void print(Query query, List<Answer<String>> parts, BreakdownPrinter printer) {
    Breakdown breakdown = parts.get(0).breakdown();
    long alerts = requireNonNull(breakdown.alertCount());
    int listed = requireNonNull(breakdown.alerts()).size();
    if (histogram != null) {
      printer.printHistogram(breakdown, histogram);
    }
    printer.printLine(
        "%d %s from %d hits%s"
            .formatted(
                alerts,
                alerts == 1 ? "alert" : "alerts",
                parts.get(0).count(),
                alerts > listed ? "; the newest " + listed + ":" : ""));
    printer.printAlerts(breakdown);
  }
}
