/** Internal: the command line that runs the benchmarks, and the list of all of them. Not an API. */
@NullMarked
package dev.lookback.bench;

import org.jspecify.annotations.NullMarked;
