/**
 * Internal: one key: its text, rules and pending events in Flink's keyed state, and their cache on
 * the heap.
 */
@NullMarked
package dev.lookback.state.keyed;

import org.jspecify.annotations.NullMarked;
