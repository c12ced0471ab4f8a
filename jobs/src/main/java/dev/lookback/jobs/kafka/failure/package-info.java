/**
 * Internal: what a failure of a Kafka client means, and whether a restart can cure it. Not an API.
 */
@NullMarked
package dev.lookback.jobs.kafka.failure;

import org.jspecify.annotations.NullMarked;
