/** The Flink operator and its settings. Start at {@link dev.lookback.Lookback}. */
@NullMarked
package dev.lookback;

import org.jspecify.annotations.NullMarked;
