package dev.lookback.bench.operator;

import dev.lookback.event.Answer;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a benchmark and the tasks of its one running job tell each other. */
final class Dashboard {
  private static volatile @Nullable Dashboard current;

  final Workload workload;
  final Predicate<Answer<String>> sample;
  final Queue<Answer<String>> sampled = new ConcurrentLinkedQueue<>();

  /** How many records the source may have sent. */
  final AtomicLong allowed = new AtomicLong();

  /** The number of the operator's latest record, plus one. */
  final AtomicLong processed = new AtomicLong();

  final AtomicBoolean failOnce = new AtomicBoolean();
  final AtomicLong longestCallNanos = new AtomicLong();
  final AtomicLong queries = new AtomicLong();
  final AtomicLong queryNanos = new AtomicLong();

  /** When the first query was answered since this was last set to zero. */
  volatile long firstAnswerAt;

  private Dashboard(Workload workload, Predicate<Answer<String>> sample) {
    this.workload = workload;
    this.sample = sample;
  }

  static Dashboard open(Workload workload, Predicate<Answer<String>> sample) {
    Dashboard dashboard = new Dashboard(workload, sample);
    current = dashboard;
    return dashboard;
  }

  static Dashboard current() {
    return Objects.requireNonNull(current);
  }
}
