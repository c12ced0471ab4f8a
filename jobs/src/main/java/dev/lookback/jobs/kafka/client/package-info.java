/** Internal: the commands that talk to a running Kafka job. Not an API. */
@NullMarked
package dev.lookback.jobs.kafka.client;

import org.jspecify.annotations.NullMarked;
