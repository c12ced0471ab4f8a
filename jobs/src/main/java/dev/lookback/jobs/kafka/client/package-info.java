/**
 * Internal: the commands {@code query}, {@code watch} and their like, and the Kafka clients through
 * which they and the server talk to a running job. Not an API.
 */
@NullMarked
package dev.lookback.jobs.kafka.client;

import org.jspecify.annotations.NullMarked;
