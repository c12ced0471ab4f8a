/** Internal: what a search looks for, and how to find it in text that has no index. */
@NullMarked
package dev.lookback.index.scan;

import org.jspecify.annotations.NullMarked;
