package dev.lookback.bench.operator;

import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The counters and flags that a benchmark shares with the tasks of its job. The tasks find it
 * through a static field, so only one job can run at a time.
 */
final class SharedCounters {
  private static volatile @Nullable SharedCounters current;

  final Workload workload;

  /** Selects the answers that are kept in {@link #sampled} for checking. */
  final Predicate<Answer<String>> sample;

  final Queue<Answer<String>> sampled = new ConcurrentLinkedQueue<>();

  /** How many records the job may send in total. The benchmark raises it to release more. */
  final AtomicLong allowed = new AtomicLong();

  /** The number of the operator's latest record, plus one. */
  final AtomicLong processed = new AtomicLong();

  /** The benchmark sets this to make the job fail once. */
  final AtomicBoolean failOnce = new AtomicBoolean();

  final AtomicLong longestCallNanos = new AtomicLong();

  /**
   * For each checkpoint, the milliseconds from its trigger until the operator began its snapshot.
   */
  final Queue<Long> snapshotDelays = new ConcurrentLinkedQueue<>();

  final AtomicLong alerts = new AtomicLong();

  /** Commands that the benchmark sends besides those of the workload. */
  final Queue<Command<String>> commands = new ConcurrentLinkedQueue<>();

  /** When each unanswered command reached the operator, by its id. */
  final Map<String, Long> arrivedAt = new ConcurrentHashMap<>();

  /**
   * Is given each last part of an answer and each ack, and the nanoseconds since its command
   * arrived.
   */
  volatile ObjLongConsumer<Result<String>> onReply = (reply, nanos) -> {};

  /** The {@link System#nanoTime} of the first answer since this field was last set to zero. */
  volatile long firstAnswerAt;

  private SharedCounters(Workload workload, Predicate<Answer<String>> sample) {
    this.workload = workload;
    this.sample = sample;
  }

  static SharedCounters open(Workload workload, Predicate<Answer<String>> sample) {
    SharedCounters dashboard = new SharedCounters(workload, sample);
    current = dashboard;
    return dashboard;
  }

  static SharedCounters current() {
    return Objects.requireNonNull(current);
  }
}
