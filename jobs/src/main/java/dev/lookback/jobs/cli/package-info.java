/**
 * Internal: what all commands share, which is common flags, printing, error reporting and the setup
 * of an embedded Flink. Not an API.
 */
@NullMarked
package dev.lookback.jobs.cli;

import org.jspecify.annotations.NullMarked;
