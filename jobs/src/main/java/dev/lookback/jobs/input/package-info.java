/**
 * Internal: opening files, and reading lines, text and timestamps from them. Every command reads
 * its input through these classes. Not an API.
 */
@NullMarked
package dev.lookback.jobs.input;

import org.jspecify.annotations.NullMarked;
