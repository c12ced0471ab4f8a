package dev.lookback.jobs.kafka.client;

import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import dev.lookback.jobs.cli.DurationConverter;
import dev.lookback.jobs.cli.GroupFlags;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say when a rule alerts. */
final class ThresholdFlags {
  @Option(
      names = "--threshold",
      paramLabel = "N",
      description = "Fire for every N matching records (1).")
  private int threshold = 1;

  @Option(
      names = "--within",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "Forget a matching record after this time.")
  private @Nullable Duration within;

  @Option(
      names = "--cooldown",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "Hold firings back for this time after an alert.")
  private @Nullable Duration cooldown;

  @Mixin private final GroupFlags groups = new GroupFlags();

  Rule rule(
      Match match, @Nullable Duration absentFor, boolean lookback, Map<String, String> labels) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        groups.groupBy(),
        groups.distinct());
  }
}
