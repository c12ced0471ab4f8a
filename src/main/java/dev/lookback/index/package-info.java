/** The sliding-window index, usable on its own: plain Java with no Flink, clock or thread. */
@NullMarked
package dev.lookback.index;

import org.jspecify.annotations.NullMarked;
