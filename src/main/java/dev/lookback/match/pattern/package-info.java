/** Internal: whether a text matches what a query or a rule looks for. */
@NullMarked
package dev.lookback.match.pattern;

import org.jspecify.annotations.NullMarked;
