package dev.lookback.jobs.kafka.source;

import dev.lookback.event.Result;
import java.io.Serializable;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.types.Either;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Turns Kafka messages into events.
 *
 * @param <T> the type of the events
 */
public interface Decoder<T> extends Serializable {
  /**
   * Returns a rejection or an event, which has the message's timestamp unless it names its own.
   *
   * @param backlog whether the message may be older than the reader
   */
  Either<Result<String>, T> decode(ConsumerRecord<byte[], byte[]> message, boolean backlog);

  /** Returns the event's timestamp. */
  long timestampOf(T event);

  /** Returns the event with another timestamp. */
  T withTimestamp(T event, long timestamp);

  /** Returns the type of the events. */
  TypeInformation<T> eventType();
}
