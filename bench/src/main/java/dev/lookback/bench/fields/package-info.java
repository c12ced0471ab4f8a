/** Internal: benchmarks of filters, groups and commands for all keys. */
@NullMarked
package dev.lookback.bench.fields;

import org.jspecify.annotations.NullMarked;
