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
   * Decodes a message into an event, or into a rejection if it is unusable. The event has the Kafka
   * message's timestamp unless the message's value gives one.
   *
   * @param backlog true until the reader has first read the partition to its end, so the message
   *     may have been written before the reader started
   */
  Either<Result<String>, T> decode(ConsumerRecord<byte[], byte[]> message, boolean backlog);

  /** Returns the event's timestamp. */
  long timestampOf(T event);

  /** Returns the event with another timestamp. */
  T withTimestamp(T event, long timestamp);

  /** Returns the type of the events. */
  TypeInformation<T> eventType();
}
