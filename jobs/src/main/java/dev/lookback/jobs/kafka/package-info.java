/** Internal: the job that reads and writes Kafka topics. Not an API. */
@NullMarked
package dev.lookback.jobs.kafka;

import org.jspecify.annotations.NullMarked;
