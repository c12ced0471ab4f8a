/**
 * Internal: what all benchmarks share, which is their options, the log corpus, and the reporting of
 * figures and plots.
 */
@NullMarked
package dev.lookback.bench.harness;

import org.jspecify.annotations.NullMarked;
