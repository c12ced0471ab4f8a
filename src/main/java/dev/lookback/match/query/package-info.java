/**
 * Internal: checking a command against the limits, and planning and answering a query over a
 * window.
 */
@NullMarked
package dev.lookback.match.query;

import org.jspecify.annotations.NullMarked;
