/**
 * Internal: reading and writing events and results as JSON, and reading rules and settings from
 * YAML. Not an API.
 */
@NullMarked
package dev.lookback.jobs.json;

import org.jspecify.annotations.NullMarked;
