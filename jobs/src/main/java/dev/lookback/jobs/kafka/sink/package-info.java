/**
 * Internal: a wrapper around Flink's Kafka sink that keeps each job's transactions apart, and
 * resumes even if the brokers have forgotten them. Not an API.
 */
@NullMarked
package dev.lookback.jobs.kafka.sink;

import org.jspecify.annotations.NullMarked;
