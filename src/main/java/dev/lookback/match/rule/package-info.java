/**
 * Internal: standing rules: which of them a record matches, their thresholds, cooldowns and
 * deadlines, and their look-backs.
 */
@NullMarked
package dev.lookback.match.rule;

import org.jspecify.annotations.NullMarked;
