package dev.lookback.jobs.kafka;

import dev.lookback.event.Result;
import dev.lookback.jobs.json.JsonWriter;
import java.util.List;
import java.util.Optional;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Turns results into the messages of one topic. A message gets no timestamp from Flink, so Kafka
 * stamps it with the time of writing. Flink's is the time of the event behind the result: brokers
 * refuse one that is over an hour ahead, and retention deletes an old one at once.
 */
record ResultMessages(String topic)
    implements KafkaRecordSerializationSchema<Result<String>>, KafkaDatasetFacetProvider {
  @Override
  public ProducerRecord<byte[], byte[]> serialize(
      Result<String> result, KafkaSinkContext context, @Nullable Long flinkTimestamp) {
    String tenant = result.key();
    return new ProducerRecord<>(
        topic, tenant == null ? null : MessageKeys.ofResult(tenant), JsonWriter.liveResult(result));
  }

  /** Tells the connector the topic, in which it looks for transactions that were left open. */
  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(List.of(topic))));
  }
}
