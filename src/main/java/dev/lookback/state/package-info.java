/** Internal: the state layout, its serializers and the cache of live keys. Not an API. */
@NullMarked
package dev.lookback.state;

import org.jspecify.annotations.NullMarked;
