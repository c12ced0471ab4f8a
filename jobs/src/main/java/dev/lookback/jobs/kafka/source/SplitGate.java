package dev.lookback.jobs.kafka.source;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.kafka.common.Uuid;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds a reader's splits back until the brokers have described the topic, so that an offset is
 * only ever applied to the topic that it was saved for.
 */
final class SplitGate {
  private static final Logger LOG = LoggerFactory.getLogger(SplitGate.class);

  private final String topic;
  private final Set<Integer> partitions = new HashSet<>();

  /** The splits that are not read yet. Those whose partition the topic lacks stay here. */
  private final List<KafkaPartitionSplit> waiting = new ArrayList<>();

  /** The id of the topic that is being read. It is zero until the first split is let through. */
  private Uuid topicId = Uuid.ZERO_UUID;

  SplitGate(String topic) {
    this.topic = topic;
  }

  /** Takes new or restored splits. Those of a topic with another name are dropped. */
  void add(List<KafkaPartitionSplit> splits) {
    for (KafkaPartitionSplit split : splits) {
      if (!split.getTopic().equals(topic)) {
        LOG.warn(
            "The job now reads {} from its beginning, and drops its offset in {}",
            topic,
            split.getTopicPartition());
      } else if (partitions.add(split.getPartition())) {
        // The connector hands a partition out twice if it discovers it again before the first
        // discovery is complete.
        waiting.add(split);
      }
    }
  }

  /**
   * Returns the splits that can be read from now on.
   *
   * @throws FlinkRuntimeException if the topic was replaced while it was read; the restore then
   *     starts the new topic from its beginning
   */
  List<KafkaPartitionSplit> admit(Probe.Topic found) {
    if (isAnother(topicId, found)) {
      throw new FlinkRuntimeException("The topic " + topic + " was deleted and created again");
    }
    List<KafkaPartitionSplit> admitted = new ArrayList<>();
    for (Iterator<KafkaPartitionSplit> splits = waiting.iterator(); splits.hasNext(); ) {
      KafkaPartitionSplit split = splits.next();
      if (split.getPartition() < found.partitions()) {
        splits.remove();
        admitted.add(
            isAnother(IdentifiedSplit.topicIdOf(split), found) ? fromBeginning(split) : split);
        topicId = found.id();
      }
    }
    return admitted;
  }

  /** Returns the reader's state, given the splits that the connector is reading. */
  List<KafkaPartitionSplit> snapshot(List<KafkaPartitionSplit> reading) {
    List<KafkaPartitionSplit> state = new ArrayList<>(waiting);
    reading.forEach(split -> state.add(new IdentifiedSplit(split, topicId)));
    return state;
  }

  private static boolean isAnother(Uuid saved, Probe.Topic found) {
    return !saved.equals(Uuid.ZERO_UUID)
        && !found.id().equals(Uuid.ZERO_UUID)
        && !saved.equals(found.id());
  }

  private static KafkaPartitionSplit fromBeginning(KafkaPartitionSplit split) {
    LOG.warn(
        "The saved offset of {} belongs to another topic of that name, so the job reads the partition from its beginning",
        split.getTopicPartition());
    return new KafkaPartitionSplit(split.getTopicPartition(), KafkaPartitionSplit.EARLIEST_OFFSET);
  }
}
