package dev.lookback.bench.harness;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;

/**
 * A metric reporter that lets a benchmark read the gauges and counters of the job in its own
 * process.
 */
public final class Gauges implements MetricReporter, MetricReporterFactory {
  private static final Map<String, Metric> BY_NAME = new ConcurrentHashMap<>();

  /** Returns the value of a metric of the running operator, or 0 if it has not started. */
  public static long value(String name) {
    Metric metric = BY_NAME.get(name);
    return metric instanceof Gauge<?> gauge
        ? ((Number) gauge.getValue()).longValue()
        : metric instanceof Counter counter ? counter.getCount() : 0;
  }

  @Override
  public MetricReporter createMetricReporter(Properties properties) {
    return this;
  }

  @Override
  public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
    if (List.of(group.getScopeComponents()).contains("lookback")) {
      BY_NAME.put(name, metric);
    }
  }

  /** Drops the metric. Keeping it would keep a failed operator's objects on the heap. */
  @Override
  public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {
    BY_NAME.values().removeIf(metric::equals);
  }

  @Override
  public void open(MetricConfig config) {}

  @Override
  public void close() {}
}
