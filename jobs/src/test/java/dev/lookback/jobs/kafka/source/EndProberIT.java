package dev.lookback.jobs.kafka.source;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.jobs.kafka.Servers;
import dev.lookback.jobs.kafka.TestTopics;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Servers.Resolver.class)
class EndProberIT {
  @Test
  void aPartitionIsReadToItsEndOnceRetentionHasRemovedItsUnreadMessage(Servers servers)
      throws Exception {
    TopicPartition partition = new TopicPartition("retained", 0);
    Properties properties = new Properties();
    properties.put("bootstrap.servers", servers.broker.address);
    properties.put("auto.offset.reset", "earliest");
    try (Admin admin = Admin.create(properties);
        KafkaProducer<String, String> producer = TestTopics.newProducer(properties);
        EndProber prober = new EndProber(partition.topic(), properties)) {
      admin.createTopics(List.of(new NewTopic(partition.topic(), 1, (short) 1))).all().get();
      producer.send(new ProducerRecord<>(partition.topic(), "unread")).get();
      prober.follow(new KafkaPartitionSplit(partition, 0));
      for (int probe = 0; probe < 3; probe++) {
        assertThat(prober.probe().readToEnd()).isEmpty();
      }
      admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(1))).all().get();
      await()
          .untilAsserted(() -> assertThat(prober.probe().readToEnd()).containsExactly(partition));
    }
  }
}
