package dev.lookback;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.state.heap.HeapBudget;
import dev.lookback.state.keyed.LiveKeyCache;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Histogram;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.metrics.DescriptiveStatisticsHistogram;

/** The metrics of one subtask. None is per key. Their names are part of the API. */
final class OperatorMetrics {
  private static final int LATENCY_SAMPLES = 1024;

  final Counter bytes;
  final Counter records;
  final Counter queries;
  final Counter alerts;
  final Counter rejections;
  final Counter lateEvents;
  final Counter costlyRules;
  final Counter forgottenGroups;
  final Histogram queryLatencyMicros;

  OperatorMetrics(MetricGroup operator, LiveKeyCache<?> keys) {
    HeapBudget budget = keys.budget();
    IndexStats index = keys.indexStats();
    MetricGroup group = operator.addGroup("lookback");
    bytes = group.counter("bytes");
    records = group.counter("records");
    queries = group.counter("queries");
    alerts = group.counter("alerts");
    rejections = group.counter("rejections");
    lateEvents = group.counter("lateEvents");
    costlyRules = group.counter("costlyRules");
    forgottenGroups = group.counter("forgottenGroups");
    queryLatencyMicros =
        group.histogram("queryLatencyMicros", new DescriptiveStatisticsHistogram(LATENCY_SAMPLES));
    group.gauge("indexMemoryBytes", budget::usedBytes);
    group.gauge("evictions", budget::evictions);
    group.gauge("unindexedBytes", index::unindexedBytes);
    group.gauge("treesBuilt", index::treesBuilt);
    group.gauge("rebuilds", index::treesRebuilt);
    group.gauge("bytesSearchedByTrees", index::bytesSearchedByTrees);
    group.gauge("bytesScanned", index::bytesScanned);
    group.gauge("bytesSkipped", index::bytesSkipped);
    group.gauge("indexWork", index::workUnits);
    group.gauge("work", index::allUnits);
    group.gauge("waitingBytes", keys::waitingBytes);
  }
}
