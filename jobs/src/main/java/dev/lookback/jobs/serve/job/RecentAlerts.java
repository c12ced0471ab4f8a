package dev.lookback.jobs.serve.job;

import dev.lookback.event.Alert;
import dev.lookback.jobs.json.JsonWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.apache.flink.configuration.MemorySize;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * The latest alerts, in bounded memory, and the readers that follow them. When memory runs out, the
 * key with the most loses its oldest, so a noisy tenant does not push out the others. Adding an
 * alert never waits for a reader. It is thread-safe.
 */
public final class RecentAlerts {
  /** About how much heap an alert takes besides its JSON. */
  private static final int OVERHEAD_BYTES = 64;

  private record Entry(long number, long timestamp, byte[] json) {}

  private static final class OfKey {
    final Deque<Entry> entries = new ArrayDeque<>();
    long bytes;
    long dropped;
  }

  /**
   * The alerts up to some moment.
   *
   * @param alerts their JSON, oldest first
   * @param dropped how many alerts of these keys are no longer kept
   */
  public record Past(List<byte[]> alerts, long dropped) {}

  private final long maxBytes;
  private final Map<String, OfKey> byKey = new HashMap<>();
  private final Set<Follower> followers = new HashSet<>();
  private final CountDownLatch loaded = new CountDownLatch(1);
  private long bytes;
  private long added;

  /** Creates an empty list. */
  public RecentAlerts(MemorySize memory) {
    maxBytes = memory.getBytes();
  }

  /** Says that all alerts from before the server's start have been added. */
  public void markLoaded() {
    loaded.countDown();
  }

  /** Waits until the list is complete, or throws a {@link Refusal}. */
  public void awaitLoaded(Duration timeout) throws InterruptedException {
    if (!loaded.await(timeout.toNanos(), TimeUnit.NANOSECONDS)) {
      throw new Refusal(
          HttpStatus.SERVICE_UNAVAILABLE_503,
          "the server is still reading past alerts from Kafka; ask again soon");
    }
  }

  /** Adds a new alert. */
  public synchronized void add(Alert<String> alert) {
    byte[] json = JsonWriter.result(alert);
    OfKey ofKey = byKey.computeIfAbsent(alert.key(), key -> new OfKey());
    ofKey.entries.add(new Entry(added++, alert.timestamp(), json));
    ofKey.bytes += json.length + OVERHEAD_BYTES;
    bytes += json.length + OVERHEAD_BYTES;
    if (bytes > maxBytes) {
      evict();
    }
    followers.forEach(follower -> follower.offer(alert.key(), json));
  }

  /** Returns the newest {@code limit} alerts of these keys whose time is {@code since} or later. */
  public synchronized Past past(Predicate<String> keys, long since, int limit) {
    List<Entry> entries = new ArrayList<>();
    long dropped = 0;
    for (Map.Entry<String, OfKey> each : byKey.entrySet()) {
      if (keys.test(each.getKey())) {
        each.getValue().entries.stream()
            .filter(entry -> entry.timestamp() >= since)
            .forEach(entries::add);
        dropped += each.getValue().dropped;
      }
    }
    // A look-back alert is new however old its time, so the limit goes by the order of arrival.
    return new Past(
        entries.stream()
            .sorted(Comparator.comparingLong(Entry::number))
            .skip(Math.max(0, entries.size() - limit))
            .sorted(Comparator.comparingLong(Entry::timestamp))
            .map(Entry::json)
            .toList(),
        dropped);
  }

  /** Returns what {@link #past} does, and then every later alert of these keys, none twice. */
  public synchronized Follower follow(
      Predicate<String> keys, long since, int limit, MemorySize maxBehind) {
    Follower follower = new Follower(keys, past(keys, since, limit), maxBehind);
    followers.add(follower);
    return follower;
  }

  /** Frees a tenth of the memory, so that the keys need not be sorted for every alert. */
  private void evict() {
    Queue<OfKey> largest =
        new PriorityQueue<>(Comparator.comparingLong((OfKey each) -> -each.bytes));
    largest.addAll(byKey.values());
    while (bytes > maxBytes - maxBytes / 10) {
      OfKey victim = largest.remove();
      long freed = (long) victim.entries.remove().json().length + OVERHEAD_BYTES;
      victim.bytes -= freed;
      victim.dropped++;
      bytes -= freed;
      largest.add(victim);
    }
  }

  /** One reader of the alerts as they come. */
  public final class Follower implements AutoCloseable {
    private final Predicate<String> keys;
    private final Past past;
    private final MemorySize maxBehind;
    private final BlockingQueue<byte[]> unread = new LinkedBlockingQueue<>();
    private final AtomicLong unreadBytes = new AtomicLong();
    private volatile boolean hasOverflowed;

    private Follower(Predicate<String> keys, Past past, MemorySize maxBehind) {
      this.keys = keys;
      this.past = past;
      this.maxBehind = maxBehind;
    }

    /** Returns the alerts from before this reader came. */
    public Past past() {
      return past;
    }

    /**
     * Returns the next alert, or null if none comes in time. In place of the first alert that it
     * has missed by being slow, the reader gets a {@link Refusal}.
     */
    public byte @Nullable [] next(Duration wait) throws InterruptedException {
      if (hasOverflowed && unread.isEmpty()) {
        throw new Refusal(
            HttpStatus.TOO_MANY_REQUESTS_429,
            "the reader is more than %s behind (%s); connect again"
                .formatted(maxBehind, ServeOptions.MAX_REPLY.key()));
      }
      byte[] json = unread.poll(wait.toNanos(), TimeUnit.NANOSECONDS);
      unreadBytes.addAndGet(json == null ? 0 : -json.length);
      return json;
    }

    @Override
    public void close() {
      synchronized (RecentAlerts.this) {
        followers.remove(this);
      }
    }

    private void offer(String key, byte[] json) {
      if (hasOverflowed || !keys.test(key)) {
        return;
      }
      if (unreadBytes.addAndGet(json.length) > maxBehind.getBytes()) {
        hasOverflowed = true;
      } else {
        unread.add(json);
      }
    }
  }
}
