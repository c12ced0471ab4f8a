/**
 * Internal: a wrapper around Flink's Kafka source that makes its own watermarks. They advance when
 * a partition has no new messages, but not when the reader is merely behind. Not an API.
 */
@NullMarked
package dev.lookback.jobs.kafka.source;

import org.jspecify.annotations.NullMarked;
