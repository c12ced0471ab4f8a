/** Internal: benchmarks of the operator, most of them in a real Flink job. */
@NullMarked
package dev.lookback.bench.operator;

import org.jspecify.annotations.NullMarked;
