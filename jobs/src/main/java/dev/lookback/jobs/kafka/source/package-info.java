/** Internal: Flink's Kafka source, with watermarks that tell silence from lag. Not an API. */
@NullMarked
package dev.lookback.jobs.kafka.source;

import org.jspecify.annotations.NullMarked;
