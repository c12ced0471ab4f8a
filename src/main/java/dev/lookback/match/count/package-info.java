/**
 * Internal: counting matching records toward a threshold, for a whole rule or for each of its
 * groups. Arriving text, look-backs and previews all count here.
 */
@NullMarked
package dev.lookback.match.count;

import org.jspecify.annotations.NullMarked;
