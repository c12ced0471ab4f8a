package dev.lookback.bench.fields;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.bench.operator.Vocabulary;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Query;
import dev.lookback.event.TextRecord;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Compares a query for a rare literal over all tenants with a scan of their text from state. */
public final class AllTenants implements Experiment {
  /**
   * The tenants take turns to send this many lines, which are one block of about 56 KiB for the
   * peer.
   */
  private static final int LINES_PER_TURN = 400;

  private static final int QUERIES = 7;

  private record Timed(double seconds, List<Long> counts) {}

  @Override
  public void measure(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    long tenants = run.option("tenants", 10_000);
    long turns = corpus.linesIn(run.option("mib", 4096) << 20) / LINES_PER_TURN;
    Random random = new Random(run.option("seed", 1));
    List<Query> queries =
        Stream.generate(
                () ->
                    Query.of(
                        Vocabulary.rareIn(
                                () ->
                                    new String(
                                        corpus
                                            .linesFrom(random.nextLong(turns * LINES_PER_TURN))
                                            .next(),
                                        UTF_8))
                            .group()))
            .limit(QUERIES)
            .toList();

    List<Timed> ours;
    try (FedJob job = FedJob.lookback(LookbackSettings.builder())) {
      LogCorpus.Lines lines = corpus.linesFrom(0);
      job.feed(
          turns * LINES_PER_TURN,
          line ->
              new TextRecord<>("tenant-" + line / LINES_PER_TURN % tenants, line, lines.next()));
      job.awaitIdle();
      ours = ask(job, queries);
    }
    List<Timed> theirs;
    try (FedJob job = FedJob.scanningState()) {
      LogCorpus.Lines lines = corpus.linesFrom(0);
      job.feed(turns, turn -> new TextRecord<>("tenant-" + turn % tenants, turn, block(lines)));
      job.checkpointBytes();
      theirs = ask(job, queries);
    }

    for (int i = 0; i < QUERIES; i++) {
      Run.checkAnswer("keys, keys with hits, and hits", theirs.get(i).counts, ours.get(i).counts);
      run.detail(
          "keys, keys with hits, and hits " + ours.get(i).counts + ", Lookback",
          ours.get(i).seconds,
          "s");
      run.detail("scan", theirs.get(i).seconds, "s");
    }
    run.figure("all_keys_first_vs_scan", theirs.get(0).seconds / ours.get(0).seconds);
    run.figure("all_keys_vs_scan", median(theirs) / median(ours));
  }

  private static List<Timed> ask(FedJob job, List<Query> queries) throws Exception {
    List<Timed> all = new ArrayList<>();
    for (Query query : queries) {
      long began = System.nanoTime();
      AllKeysReply.Summary<String> sum = job.ask(query);
      all.add(
          new Timed(
              (System.nanoTime() - began) / 1e9,
              List.of(sum.keys(), sum.keysWithHits(), sum.count())));
    }
    return all;
  }

  private static double median(List<Timed> all) {
    return all.stream().mapToDouble(Timed::seconds).sorted().toArray()[QUERIES / 2];
  }

  private static byte[] block(LogCorpus.Lines lines) {
    ByteArrayOutputStream block = new ByteArrayOutputStream();
    for (int i = 0; i < LINES_PER_TURN; i++) {
      block.writeBytes(lines.next());
      block.write('\n');
    }
    return block.toByteArray();
  }
}
