/** Internal: settings from files and flags. Not an API. */
@NullMarked
package dev.lookback.jobs.config;

import org.jspecify.annotations.NullMarked;
