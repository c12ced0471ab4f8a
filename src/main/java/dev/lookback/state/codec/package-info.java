/** Internal: how a value is written as bytes, and read from the bytes of every format. */
@NullMarked
package dev.lookback.state.codec;

import org.jspecify.annotations.NullMarked;
