/**
 * Internal: running a user's regex on one record, by a DFA where it can, and analysing a regex for
 * its size and required literals.
 */
@NullMarked
package dev.lookback.match.regex;

import org.jspecify.annotations.NullMarked;
