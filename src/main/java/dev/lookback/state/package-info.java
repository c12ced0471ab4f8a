/**
 * Internal: the serializers and type information that Flink is given. Savepoints hold names from
 * this package, so its classes must not move.
 */
@NullMarked
package dev.lookback.state;

import org.jspecify.annotations.NullMarked;
