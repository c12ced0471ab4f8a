/**
 * Internal: searching a range of a byte stream for a pattern that is given whole rather than
 * streamed. A search uses the segments' indexes and scans the rest.
 */
@NullMarked
package dev.lookback.index.search;

import org.jspecify.annotations.NullMarked;
