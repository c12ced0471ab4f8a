package dev.lookback.jobs.backtest;

import static dev.lookback.jobs.input.Suggestions.quote;
import static java.util.Objects.requireNonNull;

import dev.lookback.LookbackOptions;
import dev.lookback.LookbackSettings;
import dev.lookback.Order;
import dev.lookback.event.Alert;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.index.IndexPolicy;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.file.FileJob;
import dev.lookback.jobs.file.ProgressLine;
import dev.lookback.jobs.file.RecordReader;
import dev.lookback.jobs.file.SortedSpool;
import dev.lookback.jobs.file.SortedSpool.Place;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.time.TimeOptions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.types.Either;
import org.jspecify.annotations.Nullable;

/**
 * Runs the job behind {@code lookback backtest}. Each log is a key and the rules are shared rules.
 * The job runs in arrival order and without watermarks, so that each key's time is that of its own
 * lines, in the file's order.
 */
final class Backtest {
  private final Configuration config;
  private final Map<String, Rule> rules;
  private final TimeOptions times;
  private final Console console;
  private final boolean needsLineIndex;
  private final Map<String, TimedLog> logs = new ConcurrentHashMap<>();
  private final AtomicLong bytesRead = new AtomicLong();
  private volatile String reading = "";

  Backtest(
      Configuration given,
      Map<String, Rule> rules,
      TimeOptions times,
      Console console,
      boolean joinsLines) {
    this.config = new Configuration(given);
    this.rules = rules;
    this.times = times;
    this.console = console;
    needsLineIndex =
        joinsLines || rules.values().stream().anyMatch(rule -> rule.absentFor() != null);
    config.set(LookbackOptions.ORDER, Order.ARRIVAL);
    // Forgetting a key would restart its record numbers, by which lines are found.
    config.removeConfig(LookbackOptions.IDLE_TIMEOUT);
    // Rules judge text as it arrives. Nothing searches the window, so it needs no trees, and need
    // only hold the start of a pattern that spans records.
    config.set(
        LookbackOptions.INDEX_POLICY,
        config.getOptional(LookbackOptions.INDEX_POLICY).orElse(IndexPolicy.ADAPTIVE));
    if (!config.contains(LookbackOptions.WINDOW)) {
      config.set(LookbackOptions.WINDOW, config.get(LookbackOptions.MAX_COMMAND));
    }
  }

  /**
   * Runs the rules, and then passes on the alerts, log by log and in the order in which they were
   * raised. Returns how many logs could be tried.
   */
  int run(List<String> files, RecordReader reader, BiConsumer<Alert<String>, LineIndex> out)
      throws Exception {
    LookbackSettings settings =
        LookbackSettings.builder().configure(config).sharedRules(rules).build();
    AtomicLong tried = new AtomicLong();
    try (FileJob job = new FileJob(config);
        SortedSpool alerts = new SortedSpool(job.scratch("alerts"));
        LineIndex.Store lines = new LineIndex.Store(job.scratch("lines"), needsLineIndex)) {
      try (ProgressLine progress = new ProgressLine(console)) {
        progress.show(
            () ->
                "%s: %d MiB read, %d alerts"
                    .formatted(reading, bytesRead.get() >> 20, alerts.size()));
        job.run(
            settings,
            inputs ->
                files.forEach(
                    file -> tried.addAndGet(feed(file, reader, lines.next(), inputs) ? 1 : 0)),
            (result, stamp) -> keep(result, alerts));
      }
      alerts.forEach(
          json -> {
            Alert<String> alert = (Alert<String>) ResultReader.read(json);
            LineIndex index = requireNonNull(logs.get(alert.key())).lines;
            // At the end of input, time runs on to the last line of any log. The end of a log that
            // is merely older than another is no silence.
            if (alert.timestamp() <= index.greatestTime()) {
              out.accept(alert, index);
            }
          });
    }
    return tried.intValue();
  }

  private boolean feed(String file, RecordReader reader, LineIndex lines, FileJob.Inputs inputs) {
    reading = file;
    TimedLog log =
        new TimedLog(
            file,
            logs.size(),
            lines,
            new TimedLog.Setup(times, firstRuleThatNeedsTime(), console::warn),
            record -> inputs.send(Either.Left(record)));
    logs.put(file, log);
    try {
      boolean opened =
          reader.read(
              file,
              (text, line) -> {
                bytesRead.addAndGet(text.length + 1L);
                log.add(text, line);
              });
      log.finish();
      return opened;
    } catch (BadInputException e) {
      console.warn(String.valueOf(e.getMessage()));
      return false;
    }
  }

  private @Nullable String firstRuleThatNeedsTime() {
    return rules.entrySet().stream()
        .filter(each -> needsTime(each.getValue()))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(null);
  }

  private static boolean needsTime(Rule rule) {
    return (rule.within() != null && rule.threshold() > 1)
        || (rule.cooldown() != null && !rule.cooldown().isZero())
        || rule.absentFor() != null;
  }

  private void keep(Result<String> result, SortedSpool alerts) {
    if (result instanceof Rejection<String> rejection) {
      console.warn(
          "%s: warning: rule %s: %s"
              .formatted(result.key(), quote(String.valueOf(result.id())), rejection.reason()));
    } else {
      alerts.add(
          new Place(requireNonNull(logs.get(result.key())).position, 0), JsonWriter.result(result));
    }
  }
}
