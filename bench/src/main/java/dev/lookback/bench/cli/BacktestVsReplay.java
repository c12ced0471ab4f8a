package dev.lookback.bench.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Alert;
import dev.lookback.jobs.cli.ScratchFolder;
import dev.lookback.jobs.json.ResultReader;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Times {@code lookback backtest} with the shipped rules in a heap of 512 MiB, on a log and on one
 * four times as long, and {@code lookback replay} on the shorter log as events. Each run is a
 * process of its own, and the time of a run on a few lines, which is Flink's start, is subtracted.
 */
public final class BacktestVsReplay implements Experiment {
  private static final Path ROOT = Path.of(System.getProperty("lookback.root", "."));
  private static final String RULES = ROOT.resolve("conf/rules.yaml").toString();
  private static final long START = Instant.parse("2025-03-01T00:00:00Z").toEpochMilli();
  private static final int MILLIS_PER_LINE = 10;
  private static final int LINES_PER_ATTACK = 10_000;
  private static final int ATTEMPTS = 5;
  private static final int GROWTH = 4;
  private static final DateTimeFormatter LOG4J =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss,SSS ", Locale.ROOT).withZone(ZoneOffset.UTC);

  /** How long a command took, and the time of each alert of the rule against brute force. */
  private record Outcome(double seconds, List<Long> attacks) {}

  @Override
  public void measure(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    long longBytes = run.option("mebibytes", 1024) << 20;
    long shortBytes = longBytes / GROWTH;
    try (ScratchFolder scratch = new ScratchFolder()) {
      Path file = scratch.path().resolve("input");
      double start = time(corpus, file, 1000, false);
      double backtest = time(corpus, file, shortBytes, false) - start;
      double longBacktest = time(corpus, file, longBytes, false) - start;
      double replay = time(corpus, file, shortBytes, true) - time(corpus, file, 1000, true);
      run.detail("start", start, "s");
      run.detail("backtest", shortBytes / backtest / 1e6, "MB/s");
      run.detail("backtest_of_the_long_log", longBytes / longBacktest / 1e6, "MB/s");
      run.detail("replay", shortBytes / replay / 1e6, "MB/s");
      run.figure("backtest_vs_replay", replay / backtest);
      run.figure("backtest_time_for_four_times_the_log", longBacktest / backtest);
    }
  }

  private static double time(LogCorpus corpus, Path file, long bytes, boolean asEvents)
      throws IOException, InterruptedException {
    List<Long> attacks = write(corpus, file, bytes, asEvents);
    Outcome outcome =
        asEvents
            ? lookback(file, "replay", "-Dlookback.rules.file=" + RULES)
            : lookback(file, "backtest", "--json", "--rules", RULES);
    Run.checkAnswer("the times of the attacks", attacks, outcome.attacks());
    return outcome.seconds();
  }

  /**
   * Writes the corpus with a new time before each line, and with an attack from a new address now
   * and then. Returns the times at which the attacks reach the rule's threshold.
   */
  private static List<Long> write(LogCorpus corpus, Path file, long bytes, boolean asEvents)
      throws IOException {
    List<Long> attacks = new ArrayList<>();
    LogCorpus.Lines lines = corpus.linesFrom(0);
    try (Writer out = Files.newBufferedWriter(file, UTF_8)) {
      for (long number = 0, written = 0; written < bytes; number++) {
        long time = START + number * MILLIS_PER_LINE;
        long attack = number / LINES_PER_ATTACK;
        String line =
            LOG4J.format(Instant.ofEpochMilli(time))
                + (number % LINES_PER_ATTACK < ATTEMPTS
                    ? "sshd[7]: Failed password for root from 10.0.%d.%d port 22 ssh2"
                        .formatted(attack / 256, attack % 256)
                    : new String(lines.next(), UTF_8));
        if (number % LINES_PER_ATTACK == ATTEMPTS - 1) {
          attacks.add(time);
        }
        written += line.length() + 1;
        out.write(asEvents ? event(time, line) : line + "\n");
      }
    }
    return attacks;
  }

  private static String event(long time, String line) {
    return "{\"key\":\"k\",\"ts\":"
        + time
        + ",\"text\":\""
        + new String(JsonStringEncoder.getInstance().quoteAsString(line))
        + "\"}\n";
  }

  private static Outcome lookback(Path file, String... args)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(ROOT.resolve("bin/lookback").toString()));
    command.addAll(List.of(args));
    command.add(file.toString());
    Path messages = file.resolveSibling("messages");
    ProcessBuilder builder = new ProcessBuilder(command).redirectError(messages.toFile());
    builder.environment().put("JAVA_OPTS", "-Xmx512m");
    long began = System.nanoTime();
    Process process = builder.start();
    List<Long> attacks = new ArrayList<>();
    try (BufferedReader out = process.inputReader(UTF_8)) {
      out.lines()
          .map(line -> (Alert<String>) ResultReader.read(line.getBytes(UTF_8)))
          .filter(alert -> alert.id().equals("ssh-brute-force"))
          .forEach(alert -> attacks.add(alert.timestamp()));
    }
    if (process.waitFor() != 0) {
      throw new IllegalStateException(args[0] + " failed: " + Files.readString(messages));
    }
    return new Outcome((System.nanoTime() - began) / 1e9, attacks);
  }
}
