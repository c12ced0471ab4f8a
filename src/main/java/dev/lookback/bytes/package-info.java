/**
 * Internal: arrays of bytes, read as machine words or as UTF-8. Every other package may use these
 * helpers.
 */
@NullMarked
package dev.lookback.bytes;

import org.jspecify.annotations.NullMarked;
