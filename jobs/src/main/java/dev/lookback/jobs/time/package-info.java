/**
 * Internal: reading times and durations as people and loggers write them, and finding a log line's
 * time. Not an API.
 */
@NullMarked
package dev.lookback.jobs.time;

import org.jspecify.annotations.NullMarked;
