/** Internal: the frame that benchmarks run in. Not an API. */
@NullMarked
package dev.lookback.bench;

import org.jspecify.annotations.NullMarked;
