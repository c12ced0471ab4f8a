/** Benchmarks of filters, groups and commands for all keys, in jobs that use the entry point. */
@NullMarked
package dev.lookback.bench.fields;

import org.jspecify.annotations.NullMarked;
