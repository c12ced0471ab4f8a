/** Internal: the state that belongs to no key, and is kept in Flink's operator state. */
@NullMarked
package dev.lookback.state.subtask;

import org.jspecify.annotations.NullMarked;
