package dev.lookback.jobs.file;

import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.time.TimeOptions;
import java.time.Instant;
import java.time.ZoneId;
import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read the times of a log's lines. */
public final class TimeFlags {
  @Option(
      names = "--year",
      paramLabel = "N",
      description = "The first line's year, if times have none (the latest not in the future).")
  private @Nullable Integer year;

  @Option(
      names = "--time-format",
      paramLabel = "PATTERN",
      description = "The form of the times, such as 'dd/MM/yy HH:mm:ss' (found in the log).")
  private @Nullable String pattern;

  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      description = "The zone of times that name none (UTC).")
  private @Nullable String zone;

  /** Returns the checked flags. Without --time-zone, the zone is that of the settings. */
  public TimeOptions options(Configuration config) {
    ZoneId home =
        JobOptions.zone(
            zone == null ? config : new Configuration().set(JobOptions.TIME_ZONE, zone));
    return new TimeOptions(pattern, year, home, Instant.now());
  }
}
