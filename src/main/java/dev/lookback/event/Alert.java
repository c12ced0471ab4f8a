package dev.lookback.event;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A rule has fired.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param id the rule's id
 * @param alertId unique among committed results, and the same when the same events take effect in
 *     the same order
 * @param timestamp the time of the last firing, or the deadline of an absence
 * @param firings how many firings this alert stands for
 * @param lookback whether a new rule found this in the window
 * @param windowStartTimestamp how far a look-back reached; null in other alerts
 * @param labels the rule's labels
 * @param hits one for each of the last firing's latest ten records; none for an absence
 */
public record Alert<K>(
    K key,
    String id,
    String alertId,
    long timestamp,
    long firings,
    boolean lookback,
    @Nullable Long windowStartTimestamp,
    Map<String, String> labels,
    List<Hit> hits)
    implements Result<K> {

  /** Copies the labels and the hits. */
  public Alert {
    labels = Collections.unmodifiableMap(new TreeMap<>(labels));
    hits = List.copyOf(hits);
  }
}
