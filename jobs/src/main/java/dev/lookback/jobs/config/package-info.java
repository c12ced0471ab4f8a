/** Internal: reading and checking settings, and the options that all jobs share. Not an API. */
@NullMarked
package dev.lookback.jobs.config;

import org.jspecify.annotations.NullMarked;
