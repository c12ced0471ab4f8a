package dev.lookback.jobs.kafka;

import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Result;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ReplyJson;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.util.function.SerializableFunction;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Turns results into the messages of one topic. A message gets no timestamp from Flink, so Kafka
 * stamps it with the time of writing. Flink's is the time of the event behind the result: brokers
 * refuse one that is over an hour ahead, and retention deletes an old one at once.
 */
record ResultMessages<T>(String topic, KeyOf<T> key, SerializableFunction<T, byte[]> value)
    implements KafkaRecordSerializationSchema<T>, KafkaDatasetFacetProvider {
  /** Gives a message's Kafka key, if it has one. */
  interface KeyOf<T> extends Serializable {
    @Nullable String of(T result);
  }

  static ResultMessages<Result<String>> ofResults(String topic) {
    return new ResultMessages<>(topic, Result::key, JsonWriter::liveResult);
  }

  /** The id is the Kafka key, so that the parts of a reply stay in order. */
  static ResultMessages<AllKeysReply<String>> ofReplies(String topic) {
    return new ResultMessages<>(topic, AllKeysReply::id, reply -> ReplyJson.write(reply, true));
  }

  @Override
  public ProducerRecord<byte[], byte[]> serialize(
      T result, KafkaSinkContext context, @Nullable Long flinkTimestamp) {
    String name = key.of(result);
    return new ProducerRecord<>(
        topic, name == null ? null : MessageKeys.ofResult(name), value.apply(result));
  }

  /** Tells the connector the topic, in which it looks for transactions that were left open. */
  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(List.of(topic))));
  }
}
