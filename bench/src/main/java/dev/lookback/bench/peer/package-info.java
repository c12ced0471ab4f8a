/**
 * Internal: the alternatives that the benchmarks compare Lookback with, which are ring buffers that
 * are scanned, Lucene and libdivsufsort. Not an API.
 */
@NullMarked
package dev.lookback.bench.peer;

import org.jspecify.annotations.NullMarked;
