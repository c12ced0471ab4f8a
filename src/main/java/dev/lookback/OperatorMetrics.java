package dev.lookback;

import dev.lookback.index.segment.BuildContext;
import dev.lookback.state.heap.HeapBudget;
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
  final Histogram queryLatencyMicros;

  OperatorMetrics(MetricGroup operator, HeapBudget budget, BuildContext context) {
    MetricGroup group = operator.addGroup("lookback");
    bytes = group.counter("bytes");
    records = group.counter("records");
    queries = group.counter("queries");
    alerts = group.counter("alerts");
    rejections = group.counter("rejections");
    lateEvents = group.counter("lateEvents");
    queryLatencyMicros =
        group.histogram("queryLatencyMicros", new DescriptiveStatisticsHistogram(LATENCY_SAMPLES));
    group.gauge("indexMemoryBytes", budget::usedBytes);
    group.gauge("evictions", budget::evictions);
    group.gauge("unindexedBytes", context::unindexedBytes);
    group.gauge("treesBuilt", context::treesBuilt);
    group.gauge("rebuilds", context::treesRebuilt);
    group.gauge("bytesSearchedByTrees", context::bytesSearchedByTrees);
    group.gauge("bytesScanned", context::bytesScanned);
  }
}
