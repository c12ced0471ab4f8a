/**
 * Internal: the small parts that the entry point puts before and after the operator: watermarks,
 * the order of commands for all keys, and the sum of their replies.
 */
@NullMarked
package dev.lookback.stream;

import org.jspecify.annotations.NullMarked;
