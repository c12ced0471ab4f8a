/** Internal: benchmarks of the command line, run as a user runs it. Not an API. */
@NullMarked
package dev.lookback.bench.cli;

import org.jspecify.annotations.NullMarked;
