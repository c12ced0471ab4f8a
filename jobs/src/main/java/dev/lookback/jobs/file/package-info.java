/**
 * Internal: running the operator over files on a Flink inside the process, and the command {@code
 * search}, which does no more than that. Not an API.
 */
@NullMarked
package dev.lookback.jobs.file;

import org.jspecify.annotations.NullMarked;
