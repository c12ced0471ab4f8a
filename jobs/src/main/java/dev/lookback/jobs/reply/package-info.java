/** Internal: collects the results that belong to one command. Not an API. */
@NullMarked
package dev.lookback.jobs.reply;

import org.jspecify.annotations.NullMarked;
