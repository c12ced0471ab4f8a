/**
 * Internal: the command {@code backtest}, which runs rules over plain logs at the lines' own times.
 * Not an API.
 */
@NullMarked
package dev.lookback.jobs.backtest;

import org.jspecify.annotations.NullMarked;
