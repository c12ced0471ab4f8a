/** Internal: the command {@code serve}, which puts the server's parts together. Not an API. */
@NullMarked
package dev.lookback.jobs.serve;

import org.jspecify.annotations.NullMarked;
