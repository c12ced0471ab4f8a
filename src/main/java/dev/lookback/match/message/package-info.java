/** Internal: cutting hits and long lists so that a result fits into a message. */
@NullMarked
package dev.lookback.match.message;

import org.jspecify.annotations.NullMarked;
