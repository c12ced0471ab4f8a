/**
 * Internal: the commands {@code search}, {@code replay} and {@code demo}, which run files through
 * the operator on a Flink inside this process. Not an API.
 */
@NullMarked
package dev.lookback.jobs.file;

import org.jspecify.annotations.NullMarked;
