/** Internal: the one way in for files, lines, text and timestamps. Not an API. */
@NullMarked
package dev.lookback.jobs.input;

import org.jspecify.annotations.NullMarked;
