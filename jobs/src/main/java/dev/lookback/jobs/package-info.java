/** Internal: the entry point of the command line. Not an API. */
@NullMarked
package dev.lookback.jobs;

import org.jspecify.annotations.NullMarked;
