package dev.lookback.bench.operator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.Gauges;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.bench.peer.LineScan;
import dev.lookback.bench.peer.Ripgrep;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.jobs.cli.ScratchFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.flink.configuration.MemorySize;
import org.jspecify.annotations.Nullable;

/**
 * Compares a real job's speed on each {@link QueryKind} with that of a scan of a string on the
 * heap, and of ripgrep. The windows are full, and the queries go in batches to random tenants.
 *
 * @param indexMemory {@code lookback.index.memory}, or null for the default
 */
public record OnCall(int tenants, @Nullable MemorySize indexMemory) implements Experiment {
  private static final int WINDOW = 16 << 20;
  private static final int ROUNDS = 3;

  /** A batch is made about this long, so that the latency of the job's network does not matter. */
  private static final double BATCH_SECONDS = 0.6;

  /**
   * The peers get only this many of a batch's queries, because they can be a hundred times slower.
   */
  private static final int MAX_SCANNED = 96;

  private static final int MAX_GREPPED = 16;

  /**
   * A batch is a multiple of this, so that it has each regex and each word for trouble equally
   * often.
   */
  private static final int BATCH_STEP = 8;

  private record Tenant(String key, LineScan scan, long since) {}

  private record Asked(Tenant tenant, Query query) {}

  @Override
  public void measure(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    Vocabulary vocabulary = new Vocabulary(corpus, AlertPatterns.load(run.data()));
    Workload workload = new Workload(corpus, tenants, false, 1, Long.MAX_VALUE);
    long records = corpus.linesIn((long) (1.1 * WINDOW * tenants));
    List<Tenant> all = tenantsAfter(workload, records);
    LookbackSettings.Builder settings = LookbackSettings.builder();
    if (run.options().containsKey("chunk")) {
      settings.indexChunk(new MemorySize(run.option("chunk", 0)));
    }
    if (indexMemory != null) {
      settings.indexMemory(indexMemory);
    }
    List<QueryKind> kinds = QueryKind.named(run.options().get("kinds"));
    double[] logSums = new double[2];
    try (BenchJob job =
            new BenchJob(
                BenchJob.lookback(settings), workload, Duration.ofSeconds(10), answer -> false);
        ScratchFolder files = new ScratchFolder()) {
      job.feed(records);
      job.awaitIdle();
      Batches batches =
          new Batches(job, vocabulary, all, new Random(run.option("seed", 1)), files.path());
      Map<QueryKind, Integer> sizes = new EnumMap<>(QueryKind.class);
      for (QueryKind kind : kinds) {
        sizes.put(kind, batches.warmUp(kind));
      }
      for (QueryKind kind : kinds) {
        double[] ratios = batches.compare(run, kind, Objects.requireNonNull(sizes.get(kind)));
        report(run, kind.label(), ratios);
        Arrays.setAll(logSums, peer -> logSums[peer] + Math.log(ratios[peer]));
      }
      run.detail(
          "text with trees",
          Math.max(0, 1 - Gauges.value("unindexedBytes") / ((double) WINDOW * tenants)),
          "of all");
    }
    report(run, "mean", Arrays.stream(logSums).map(sum -> Math.exp(sum / kinds.size())).toArray());
  }

  private void report(Run run, String what, double[] ratios) {
    run.figure("on_call_%d_%s_vs_scan".formatted(tenants, what), ratios[0]);
    if (Ripgrep.isInstalled()) {
      run.figure("on_call_%d_%s_vs_ripgrep".formatted(tenants, what), ratios[1]);
    }
  }

  private static List<Tenant> tenantsAfter(Workload workload, long records) {
    Map<String, TenantText> texts = new TreeMap<>();
    LogCorpus.Lines lines = workload.linesFrom(0);
    for (long record = 0; record < records; record++) {
      texts
          .computeIfAbsent(workload.keyOf(record), key -> new TenantText(WINDOW))
          .append(record, lines.next());
    }
    List<Tenant> all = new ArrayList<>();
    for (String key : List.copyOf(texts.keySet())) {
      TenantText text = Objects.requireNonNull(texts.remove(key));
      Run.checkAnswer("the window is full", true, text.length() >= WINDOW);
      all.add(new Tenant(key, text.scan(), text.lastTwentieth()));
      all.get(all.size() - 1).scan().fold();
    }
    return all;
  }

  private record Batches(
      BenchJob job, Vocabulary vocabulary, List<Tenant> all, Random random, Path folder) {
    /**
     * Runs both sides until their code is compiled and most tenants have been asked, and returns
     * how many queries a batch needs.
     */
    int warmUp(QueryKind kind) throws Exception {
      int size = BATCH_STEP;
      for (double seconds = 0; seconds < BATCH_SECONDS || size < 2 * all.size(); ) {
        size *= 2;
        seconds = ask(draw(kind, size), new HashMap<>());
      }
      draw(kind, BATCH_STEP).forEach(asked -> asked.tenant.scan.answer(asked.query));
      return size;
    }

    /** Returns our speed over the scan's and over ripgrep's, each the median of the rounds. */
    double[] compare(Run run, QueryKind kind, int size) throws Exception {
      double[][] seconds = new double[3][ROUNDS];
      for (int round = 0; round < ROUNDS; round++) {
        List<Asked> batch = draw(kind, size);
        Map<Integer, Answer<String>> answers = new ConcurrentHashMap<>();
        seconds[0][round] = ask(batch, answers) / size;

        int scanned =
            Math.min(
                size, kind.compareTo(QueryKind.REGEX_WITH_LITERAL) >= 0 ? BATCH_STEP : MAX_SCANNED);
        for (int i = 0; i < scanned; i++) {
          long began = System.nanoTime();
          LineScan.Found found = batch.get(i).tenant.scan.answer(batch.get(i).query);
          seconds[1][round] += (System.nanoTime() - began) / 1e9 / scanned;
          TenantText.check(found, Objects.requireNonNull(answers.get(i)));
        }
        for (int i = 0; i < MAX_GREPPED && Ripgrep.isInstalled(); i++) {
          Path file = fileFor(batch.get(i));
          long began = System.nanoTime();
          long count = Ripgrep.count(batch.get(i).query, file);
          seconds[2][round] += (System.nanoTime() - began) / 1e9 / MAX_GREPPED;
          // ripgrep does not count occurrences that overlap, so only their presence is compared.
          Run.checkAnswer(
              "ripgrep finds " + batch.get(i).query,
              count > 0,
              Objects.requireNonNull(answers.get(i)).count() > 0);
        }
      }
      run.detail(kind.label() + ", Lookback", 1e3 * median(round -> seconds[0][round]), "ms");
      run.detail(kind.label() + ", scan", 1e3 * median(round -> seconds[1][round]), "ms");
      run.detail(kind.label() + ", ripgrep", 1e3 * median(round -> seconds[2][round]), "ms");
      return new double[] {
        median(round -> seconds[1][round] / seconds[0][round]),
        median(round -> seconds[2][round] / seconds[0][round])
      };
    }

    private List<Asked> draw(QueryKind kind, int size) {
      List<Asked> batch = new ArrayList<>();
      int first = random.nextInt(1 << 20);
      for (int i = 0; i < size; i++) {
        Tenant tenant = all.get(random.nextInt(all.size()));
        batch.add(
            new Asked(
                tenant,
                vocabulary.query(
                    kind, (long) first + i, () -> anyLine(tenant.scan.text()), tenant.since)));
      }
      return batch;
    }

    private String anyLine(String text) {
      int end = text.indexOf('\n', random.nextInt(text.length()));
      return text.substring(text.lastIndexOf('\n', end - 1) + 1, end);
    }

    /** Returns the seconds that the job takes, and keeps the answers that a peer will check. */
    private double ask(List<Asked> batch, Map<Integer, Answer<String>> answers) throws Exception {
      List<Command<String>> commands = new ArrayList<>();
      for (Asked asked : batch) {
        commands.add(
            Command.query(asked.tenant.key, 0, Integer.toString(commands.size()), asked.query));
      }
      return job.ask(
          commands,
          (reply, nanos) -> {
            if (reply instanceof Answer<String> answer
                && Integer.parseInt(answer.id()) < MAX_SCANNED) {
              answers.put(Integer.parseInt(answer.id()), answer);
            }
          });
    }

    private Path fileFor(Asked asked) throws IOException {
      Path file = folder.resolve(asked.tenant.key + "-" + asked.query.since());
      return Files.exists(file)
          ? file
          : Files.writeString(file, asked.tenant.scan.textFor(asked.query), ISO_8859_1);
    }

    private static double median(IntToDoubleFunction ofRound) {
      return IntStream.range(0, ROUNDS).mapToDouble(ofRound).sorted().toArray()[ROUNDS / 2];
    }
  }
}
