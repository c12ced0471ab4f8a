/**
 * Internal: the job that the server runs in its own process, and the text it is fed. Not an API.
 */
@NullMarked
package dev.lookback.jobs.serve.embedded;

import org.jspecify.annotations.NullMarked;
