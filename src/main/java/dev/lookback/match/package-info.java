/**
 * Internal: the basic types that queries and rules share, such as window, record and occurrence.
 */
@NullMarked
package dev.lookback.match;

import org.jspecify.annotations.NullMarked;
