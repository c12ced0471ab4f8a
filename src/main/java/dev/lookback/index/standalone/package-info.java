/**
 * Internal: the index that stores its own text. The public classes of {@code dev.lookback.index}
 * wrap it.
 */
@NullMarked
package dev.lookback.index.standalone;

import org.jspecify.annotations.NullMarked;
