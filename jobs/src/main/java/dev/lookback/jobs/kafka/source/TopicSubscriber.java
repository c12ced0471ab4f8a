package dev.lookback.jobs.kafka.source;

import dev.lookback.jobs.kafka.failure.TopicLookup;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.connector.kafka.source.enumerator.subscriber.KafkaSubscriber;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;

/**
 * Lists one topic's partitions for the enumerator, and ends the job if it cannot have the topic.
 */
final class TopicSubscriber implements KafkaSubscriber {
  private static final long serialVersionUID = 1L;

  private final String topic;
  private boolean hasSucceeded;

  TopicSubscriber(String topic) {
    this.topic = topic;
  }

  @Override
  public Set<TopicPartition> getSubscribedTopicPartitions(AdminClient admin) {
    TopicDescription found = TopicLookup.describe(admin, topic, !hasSucceeded);
    hasSucceeded = true;
    return found.partitions().stream()
        .map(info -> new TopicPartition(topic, info.partition()))
        .collect(Collectors.toSet());
  }
}
