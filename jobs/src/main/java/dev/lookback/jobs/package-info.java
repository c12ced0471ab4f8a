/** Internal: the entry points of the command line and of the Kafka job's jar. Not an API. */
@NullMarked
package dev.lookback.jobs;

import org.jspecify.annotations.NullMarked;
