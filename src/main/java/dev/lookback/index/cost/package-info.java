/** Internal: what an index costs: the heap that it leases, and counters of its work. */
@NullMarked
package dev.lookback.index.cost;

import org.jspecify.annotations.NullMarked;
