/** Internal: which characters are equal when case is ignored. */
@NullMarked
package dev.lookback.match.folding;

import org.jspecify.annotations.NullMarked;
