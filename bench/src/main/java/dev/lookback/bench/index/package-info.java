/** Internal: benchmarks of the bare index against its peers. Not an API. */
@NullMarked
package dev.lookback.bench.index;

import org.jspecify.annotations.NullMarked;
