package dev.lookback.bench.operator;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;

/** A metric reporter that lets a benchmark read the gauges of the job in its own process. */
public final class Gauges implements MetricReporter, MetricReporterFactory {
  private static final Map<String, Gauge<?>> BY_NAME = new ConcurrentHashMap<>();

  /** Returns the value of a gauge of the running operator, or 0 if it has not started. */
  static long value(String name) {
    Gauge<?> gauge = BY_NAME.get(name);
    return gauge == null ? 0 : ((Number) gauge.getValue()).longValue();
  }

  @Override
  public MetricReporter createMetricReporter(Properties properties) {
    return this;
  }

  @Override
  public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
    if (metric instanceof Gauge<?> gauge
        && List.of(group.getScopeComponents()).contains("lookback")) {
      BY_NAME.put(name, gauge);
    }
  }

  /** Drops the gauge. Keeping it would keep a failed operator's objects on the heap. */
  @Override
  public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {
    BY_NAME.values().removeIf(metric::equals);
  }

  @Override
  public void open(MetricConfig config) {}

  @Override
  public void close() {}
}
