/** Internal: the hierarchy of segments behind every index. Not an API. */
@NullMarked
package dev.lookback.index.engine;

import org.jspecify.annotations.NullMarked;
