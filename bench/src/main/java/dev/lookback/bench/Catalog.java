package dev.lookback.bench;

import dev.lookback.bench.cli.BacktestVsReplay;
import dev.lookback.bench.fields.AllTenants;
import dev.lookback.bench.fields.FilterRules;
import dev.lookback.bench.fields.ManyGroups;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.index.BenchText;
import dev.lookback.bench.index.BuildVsDivSufSort;
import dev.lookback.bench.index.CostByQueryRate;
import dev.lookback.bench.index.CountVsScan;
import dev.lookback.bench.index.HeapPerByte;
import dev.lookback.bench.index.IngestVsLucene;
import dev.lookback.bench.index.NewestVsLucene;
import dev.lookback.bench.index.OtherTexts;
import dev.lookback.bench.kafka.CommandLatency;
import dev.lookback.bench.kafka.HttpLatency;
import dev.lookback.bench.operator.IgnoringCase;
import dev.lookback.bench.operator.JobThroughput;
import dev.lookback.bench.operator.ManyRules;
import dev.lookback.bench.operator.NoisyNeighbour;
import dev.lookback.bench.operator.OnCall;
import dev.lookback.bench.operator.Scaling;
import dev.lookback.bench.operator.Soak;
import dev.lookback.bench.paper.TimePerSymbol;
import dev.lookback.bench.paper.UpdateLatency;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.configuration.MemorySize;

/** All benchmarks, in the order in which they are listed and run. */
final class Catalog {
  /**
   * One benchmark.
   *
   * @param headline whether {@code bin/bench headline} runs it
   * @param heap the size of its JVM's heap, in the notation of {@code -Xmx}
   */
  record Entry(String name, boolean headline, String heap, String about, Experiment experiment) {}

  private Catalog() {}

  static List<Entry> entries() {
    List<Entry> all = new ArrayList<>();
    addOnCall(all);
    addIndex(all);
    addOperator(all);
    addFields(all);
    addPaper(all);
    addCommandLine(all);
    addKafka(all);
    return all;
  }

  private static void addOnCall(List<Entry> all) {
    all.add(
        new Entry(
            "on-call-1",
            false,
            "2g",
            "nine kinds of query on one tenant, against scans",
            new OnCall(1, null)));
    all.add(
        new Entry(
            "on-call-64",
            false,
            "5g",
            "the same on 64 tenants, with 400 MB for the index",
            new OnCall(64, MemorySize.ofMebiBytes(400))));
    all.add(
        new Entry(
            "neighbour",
            false,
            "2g",
            "one tenant's wait while another does long work",
            new NoisyNeighbour()));
    all.add(
        new Entry(
            "backlog",
            false,
            "2g",
            "a backlog by default, against the adaptive policy",
            JobThroughput::eagerAgainstAdaptive));
  }

  private static void addIndex(List<Entry> all) {
    all.add(
        new Entry(
            "count",
            true,
            "2g",
            "counting, against a scan",
            new CountVsScan("query_vs_scan", BenchText.LOGS, 16 << 20, 20)));
    all.add(
        new Entry(
            "count-256mb",
            true,
            "4g",
            "the same in a window of 256 MiB",
            new CountVsScan("query_vs_scan_256mb", BenchText.LOGS, 256 << 20, 2)));
    all.add(
        new Entry(
            "newest", true, "2g", "the newest ten hits, against Lucene", new NewestVsLucene()));
    all.add(
        new Entry(
            "ingest",
            true,
            "2g",
            "a job on a key that nobody queries, against Lucene",
            JobThroughput::againstLucene));
    all.add(
        new Entry(
            "ingest-trees",
            false,
            "2g",
            "ingest with all trees, against Lucene",
            run -> IngestVsLucene.compare(run, BenchText.LOGS)));
    all.add(
        new Entry(
            "build",
            true,
            "2g",
            "building a tree, against libdivsufsort",
            run -> BuildVsDivSufSort.compare(run, BenchText.LOGS)));
    all.add(
        new Entry(
            "adaptive",
            true,
            "2g",
            "the adaptive policy, against eager and scan",
            new CostByQueryRate(false)));
    all.add(new Entry("heap", true, "2g", "heap for each byte of the window", new HeapPerByte()));
    all.add(
        new Entry(
            "query-rates",
            false,
            "2g",
            "the plot of total cost against query rate",
            new CostByQueryRate(true)));
    all.add(
        new Entry(
            "texts",
            false,
            "2g",
            "count, ingest and build on English, DNA and one letter",
            new OtherTexts()));
  }

  private static void addOperator(List<Entry> all) {
    all.add(
        new Entry(
            "job-append",
            true,
            "2g",
            "a job, against one that only appends",
            JobThroughput::againstAppend));
    all.add(
        new Entry(
            "job-scan",
            true,
            "3g",
            "a job, against one that scans; its snapshot",
            JobThroughput::againstScan));
    all.add(new Entry("rules", false, "2g", "all alert patterns, against one", new ManyRules()));
    all.add(
        new Entry("ignore-case", false, "2g", "ignoring case, against exact", new IgnoringCase()));
    all.add(
        new Entry("scaling", false, "2g", "time and heap as text grows", Scaling::tenTimesTheText));
    all.add(
        new Entry(
            "checkpoints",
            false,
            "2g",
            "the size of incremental checkpoints",
            Scaling::checkpoints));
    all.add(new Entry("soak", false, "1g", "10,000 tenants, 4 GiB and a failure", new Soak()));
  }

  private static void addFields(List<Entry> all) {
    all.add(
        new Entry(
            "filters", false, "2g", "1,000 rules with filters, against one", new FilterRules()));
    all.add(
        new Entry(
            "groups",
            false,
            "1g",
            "a threshold over a million addresses, against ten",
            new ManyGroups()));
    all.add(
        new Entry(
            "all-keys",
            false,
            "2g",
            "a query over 10,000 tenants, against a scan of state",
            new AllTenants()));
  }

  private static void addPaper(List<Entry> all) {
    all.add(
        new Entry(
            "paper-latency",
            false,
            "2g",
            "single updates, with spread builds and without",
            new UpdateLatency()));
    all.add(
        new Entry(
            "paper-scaling",
            false,
            "2g",
            "time per symbol against window and delay",
            new TimePerSymbol()));
  }

  private static void addCommandLine(List<Entry> all) {
    all.add(
        new Entry(
            "backtest",
            false,
            "512m",
            "backtest on 1 GiB in a small heap, against replay",
            new BacktestVsReplay()));
  }

  private static void addKafka(List<Entry> all) {
    all.add(
        new Entry(
            "kafka",
            false,
            "2g",
            "command to answer through a local cluster, under load",
            new CommandLatency()));
    all.add(
        new Entry(
            "http",
            false,
            "2g",
            "request to answer over HTTP, embedded and through Kafka",
            new HttpLatency()));
  }
}
