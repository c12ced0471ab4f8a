/**
 * Internal: ruling out text that cannot hold a pattern, by hashes of its short substrings (grams).
 */
@NullMarked
package dev.lookback.index.filter;

import org.jspecify.annotations.NullMarked;
