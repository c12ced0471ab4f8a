/** Internal: what all commands share: flags, output and errors. Not an API. */
@NullMarked
package dev.lookback.jobs.cli;

import org.jspecify.annotations.NullMarked;
