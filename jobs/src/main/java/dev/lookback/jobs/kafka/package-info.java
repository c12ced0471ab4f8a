/**
 * Internal: the Kafka job, with its graph, settings, topics and message decoders, and the code that
 * starts it in this process or on a cluster. Not an API.
 */
@NullMarked
package dev.lookback.jobs.kafka;

import org.jspecify.annotations.NullMarked;
