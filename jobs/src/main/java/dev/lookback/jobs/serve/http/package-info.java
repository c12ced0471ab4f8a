/** Internal: the HTTP API and the page, on Jetty. Not an API. */
@NullMarked
package dev.lookback.jobs.serve.http;

import org.jspecify.annotations.NullMarked;
