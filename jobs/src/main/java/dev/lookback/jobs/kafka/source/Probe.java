package dev.lookback.jobs.kafka.source;

import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/**
 * The result of asking the brokers once which of a reader's partitions are read to their end.
 *
 * @param askedAt the wall clock just before the brokers were asked
 * @param reachableSince since when the brokers have answered without an outage
 * @param readToEnd the partitions in which the reader has emitted every message that was written
 *     before {@code askedAt}
 */
record Probe(long askedAt, long reachableSince, Set<TopicPartition> readToEnd) {}
