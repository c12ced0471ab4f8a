package dev.lookback.jobs.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Alert;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.kafka.MessageKeys;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Which alerts somebody wants.
 *
 * @param key the tenant, or null for all
 * @param since the earliest time of an old alert. An alert that is raised later is wanted whatever
 *     its time, because a look-back alert has the time of the incident.
 */
public record AlertSelection(@Nullable String key, long since) {
  /** Every alert. */
  public static final AlertSelection ALL = new AlertSelection(null, Long.MIN_VALUE);

  private static final byte[] ANSWER = "{\"type\":\"answer\"".getBytes(UTF_8);

  /** Returns the wanted alert that a message of the results topic holds, or null. */
  public @Nullable Alert<String> select(
      ConsumerRecord<byte[], byte[]> message, boolean isOld, Consumer<String> warnings) {
    byte[] json = message.value();
    // Answers are most of the topic's bytes, and need not be parsed.
    if (json == null
        || (json.length > ANSWER.length
            && Arrays.equals(json, 0, ANSWER.length, ANSWER, 0, ANSWER.length))) {
      return null;
    }
    try {
      return ResultReader.read(json) instanceof Alert<String> alert
              && (key == null || key.equals(alert.key()))
              && (!isOld || alert.timestamp() >= since)
          ? alert
          : null;
    } catch (BadInputException e) {
      warnings.accept(
          MessageKeys.sourceOf(message) + ": skipped, because it is no result: " + e.getMessage());
      return null;
    }
  }
}
