/** Internal: what people would use in place of the index. Not an API. */
@NullMarked
package dev.lookback.bench.peer;

import org.jspecify.annotations.NullMarked;
