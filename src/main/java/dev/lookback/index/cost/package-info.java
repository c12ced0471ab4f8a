/**
 * Internal: accounting for an index: the budget that it leases heap from, and the counters of its
 * work.
 */
@NullMarked
package dev.lookback.index.cost;

import org.jspecify.annotations.NullMarked;
