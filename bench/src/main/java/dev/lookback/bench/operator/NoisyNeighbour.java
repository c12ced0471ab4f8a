package dev.lookback.bench.operator;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Command;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Measures what one tenant's long work does to another tenant and to checkpoints. The noisy tenant
 * sends, all at once, a regex that is very slow without a DFA, a look-back, forty regex scans, and
 * a regex that no DFA can hold. The quiet one asks for a literal every few milliseconds.
 */
public final class NoisyNeighbour implements Experiment {
  private static final int WINDOW = 16 << 20;
  private static final int SCANS = 40;
  private static final long PROBE_MILLIS = 5;
  private static final long QUIET_MILLIS = 3000;
  private static final String PROBE = "probe-";

  /**
   * The longest times from sending a query to its answer, and from a checkpoint's trigger to its
   * start.
   */
  private record Delays(double waitMillis, double checkpointMillis, double seconds) {}

  @Override
  public void measure(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    Workload workload = new Workload(corpus, 2, false, 1, Long.MAX_VALUE);
    try (BenchJob job =
        new BenchJob(
            BenchJob.lookback(LookbackSettings.builder()),
            workload,
            Duration.ofMillis(250),
            answer -> false)) {
      job.feed(corpus.linesIn((long) (2.2 * WINDOW)));
      job.awaitIdle();
      observe(job, List.of());
      Delays alone = observe(job, List.of());
      Delays beside = observe(job, noise());
      run.detail("the noisy tenant's work", beside.seconds, "s");
      run.detail("longest wait, alone", alone.waitMillis, "ms");
      run.detail("longest delay of a checkpoint's start, alone", alone.checkpointMillis, "ms");
      run.figure("neighbour_longest_wait_ms", beside.waitMillis);
      run.figure("neighbour_checkpoint_delay_ms", beside.checkpointMillis);
    }
  }

  private static List<Command<String>> noise() {
    String key = Workload.keyName(0);
    List<Command<String>> noise = new ArrayList<>();
    noise.add(Command.query(key, 0, "slow", Query.of(Match.regex("(?:\\w*\\s*\\S?){25}[#@]{2}"))));
    noise.add(
        Command.watch(key, 0, "look-back", Rule.of(Match.regex("\\d{5}")).withThreshold(100)));
    for (int i = 0; i < SCANS; i++) {
      noise.add(
          Command.query(
              key, 0, "scan-" + i, Query.of(Match.regex("[0-9a-f]{%d}".formatted(8 + i)))));
    }
    noise.add(
        Command.query(key, 0, "explosive", Query.of(Match.regex("[a-m0-4][ -~]{40}[#@]{2}"))));
    return noise;
  }

  private static Delays observe(BenchJob job, List<Command<String>> noise) throws Exception {
    Map<String, Long> sentAt = new ConcurrentHashMap<>();
    AtomicLong longestWait = new AtomicLong();
    AtomicInteger unanswered = new AtomicInteger(noise.size());
    job.dashboard.onReply =
        (reply, nanos) -> {
          Long sent = sentAt.remove(reply.id());
          if (sent == null) {
            unanswered.decrementAndGet();
          } else {
            longestWait.accumulateAndGet(System.nanoTime() - sent, Math::max);
          }
        };
    job.dashboard.snapshotDelays.clear();
    long began = System.nanoTime();
    job.dashboard.commands.addAll(noise);
    for (int i = 0;
        unanswered.get() > 0 || (noise.isEmpty() && i < QUIET_MILLIS / PROBE_MILLIS);
        i++) {
      sentAt.put(PROBE + i, System.nanoTime());
      job.dashboard.commands.add(
          Command.query(Workload.keyName(1), 0, PROBE + i, Query.of("10.0.0." + i)));
      Thread.sleep(PROBE_MILLIS);
    }
    double seconds = (System.nanoTime() - began) / 1e9;
    job.await(sentAt::isEmpty);
    return new Delays(
        longestWait.get() / 1e6, Collections.max(job.dashboard.snapshotDelays), seconds);
  }
}
