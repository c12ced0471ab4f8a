/**
 * Internal: benchmarks that measure running times to compare them with the paper's bounds. Not an
 * API.
 */
@NullMarked
package dev.lookback.bench.paper;

import org.jspecify.annotations.NullMarked;
