/**
 * Internal: alert rules. Finds which rules a record matches, and handles their thresholds,
 * cooldowns, absence deadlines and look-backs.
 */
@NullMarked
package dev.lookback.match.rule;

import org.jspecify.annotations.NullMarked;
