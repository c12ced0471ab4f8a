/**
 * Internal: the server's side of a running job, be it embedded or behind Kafka. It passes commands
 * on, and gives each caller its own results. Not an API.
 */
@NullMarked
package dev.lookback.jobs.serve.job;

import org.jspecify.annotations.NullMarked;
