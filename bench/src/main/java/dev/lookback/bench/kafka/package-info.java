/** Internal: benchmarks of the Kafka job on a real cluster. Not an API. */
@NullMarked
package dev.lookback.bench.kafka;

import org.jspecify.annotations.NullMarked;
