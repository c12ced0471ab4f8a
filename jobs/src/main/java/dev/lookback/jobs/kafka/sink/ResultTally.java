package dev.lookback.jobs.kafka.sink;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.lookback.event.Alert;
import java.time.Instant;

/**
 * Counts the results of one transaction, and describes them for a person who must look for them.
 */
final class ResultTally {
  private static final int LISTED_ALERTS = 20;

  /** The names are JSON, so that no tenant's name can break a line of the log. */
  private final ArrayNode listed = JsonNodeFactory.instance.arrayNode();

  private long results;
  private long alerts;
  private long firstWrittenAt;

  void add(Object result) {
    if (results++ == 0) {
      firstWrittenAt = System.currentTimeMillis();
    }
    if (result instanceof Alert<?> alert && alerts++ < LISTED_ALERTS) {
      listed
          .addObject()
          .put("key", String.valueOf(alert.key()))
          .put("id", alert.id())
          .put("alertId", alert.alertId());
    }
  }

  /** Describes the results. Call it when the transaction is complete. */
  String describe() {
    return "the results written from %s to %s (results: %d, alerts among them: %d%s)"
        .formatted(
            Instant.ofEpochMilli(firstWrittenAt),
            Instant.ofEpochMilli(System.currentTimeMillis()),
            results,
            alerts,
            alerts == 0 ? "" : ", beginning with " + listed);
  }
}
