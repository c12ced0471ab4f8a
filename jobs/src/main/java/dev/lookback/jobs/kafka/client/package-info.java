/**
 * Internal: the commands {@code query}, {@code watch}, {@code unwatch} and {@code rules}, and the
 * client through which they talk to a running Kafka job. Not an API.
 */
@NullMarked
package dev.lookback.jobs.kafka.client;

import org.jspecify.annotations.NullMarked;
