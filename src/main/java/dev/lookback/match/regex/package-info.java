/**
 * Internal: running a user's regex on one record, and what can be told of a regex without running
 * it.
 */
@NullMarked
package dev.lookback.match.regex;

import org.jspecify.annotations.NullMarked;
