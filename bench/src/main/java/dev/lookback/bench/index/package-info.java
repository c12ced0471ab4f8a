/**
 * Internal: benchmarks that compare the index, without Flink, with scans, Lucene and libdivsufsort.
 * Not an API.
 */
@NullMarked
package dev.lookback.bench.index;

import org.jspecify.annotations.NullMarked;
