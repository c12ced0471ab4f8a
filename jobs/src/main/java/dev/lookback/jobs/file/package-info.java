/** Internal: the commands that run files through an embedded Flink. Not an API. */
@NullMarked
package dev.lookback.jobs.file;

import org.jspecify.annotations.NullMarked;
