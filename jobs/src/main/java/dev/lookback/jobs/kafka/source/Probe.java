package dev.lookback.jobs.kafka.source;

import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/**
 * What the brokers said about a reader's partitions.
 *
 * @param askedAt the wall clock before the question was sent
 * @param reachableSince since when the brokers have answered without a break
 * @param readToEnd the partitions of which every message written before {@code askedAt} is emitted
 */
record Probe(long askedAt, long reachableSince, Set<TopicPartition> readToEnd) {}
