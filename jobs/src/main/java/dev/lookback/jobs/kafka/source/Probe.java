package dev.lookback.jobs.kafka.source;

import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * The result of asking the brokers once which of a reader's partitions are read to their end.
 *
 * @param askedAt the wall clock just before the brokers were asked
 * @param reachableSince since when the brokers have answered without an outage
 * @param readToEnd the partitions in which the reader has emitted every message that was written
 *     before {@code askedAt}
 * @param topic the topic as the brokers described it; null if they did not answer
 */
record Probe(
    long askedAt, long reachableSince, Set<TopicPartition> readToEnd, @Nullable Topic topic) {
  /** A topic's id, and its number of partitions. */
  record Topic(Uuid id, int partitions) {}
}
