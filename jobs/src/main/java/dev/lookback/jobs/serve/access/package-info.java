/** Internal: tokens, what each may do, and the command that makes one. Not an API. */
@NullMarked
package dev.lookback.jobs.serve.access;

import org.jspecify.annotations.NullMarked;
