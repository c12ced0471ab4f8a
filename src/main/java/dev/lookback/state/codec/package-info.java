/** Internal: how a value is written as bytes or packed, and read from the bytes of every format. */
@NullMarked
package dev.lookback.state.codec;

import org.jspecify.annotations.NullMarked;
