/** Internal: events, results and rules as JSON and YAML. Not an API. */
@NullMarked
package dev.lookback.jobs.json;

import org.jspecify.annotations.NullMarked;
