/** Internal: which segments of a stream have an index, and when each is built. */
@NullMarked
package dev.lookback.index.segment;

import org.jspecify.annotations.NullMarked;
