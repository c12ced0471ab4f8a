/**
 * Internal: the index that keeps its own text, behind the public classes of {@code
 * dev.lookback.index}.
 */
@NullMarked
package dev.lookback.index.standalone;

import org.jspecify.annotations.NullMarked;
