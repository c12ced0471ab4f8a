/** Internal: the values that the operator's state holds. */
@NullMarked
package dev.lookback.state.value;

import org.jspecify.annotations.NullMarked;
