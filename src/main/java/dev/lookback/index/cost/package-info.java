/**
 * Internal: accounting for an index: the budget that it leases heap from, the counters of its work,
 * and the slices that long work is cut into.
 */
@NullMarked
package dev.lookback.index.cost;

import org.jspecify.annotations.NullMarked;
