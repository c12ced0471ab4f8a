/**
 * Internal: the commands {@code replay} and {@code demo}, which run a file of events through the
 * operator. Not an API.
 */
@NullMarked
package dev.lookback.jobs.replay;

import org.jspecify.annotations.NullMarked;
