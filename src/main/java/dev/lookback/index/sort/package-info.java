/**
 * Internal: sorting the suffixes of a text in linear time, in steps that can be paused and resumed.
 */
@NullMarked
package dev.lookback.index.sort;

import org.jspecify.annotations.NullMarked;
