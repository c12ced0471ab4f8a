/** Internal: the paper's bounds, by the clock. Not an API. */
@NullMarked
package dev.lookback.bench.paper;

import org.jspecify.annotations.NullMarked;
