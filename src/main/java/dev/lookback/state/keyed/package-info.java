/**
 * Internal: each key's text, rules and pending events in Flink's keyed state, and their cache on
 * the heap.
 */
@NullMarked
package dev.lookback.state.keyed;

import org.jspecify.annotations.NullMarked;
