/**
 * Internal: the paper's queries (sections 3.2 and 4), whose pattern arrives one symbol at a time
 * and whose answer may be delayed.
 */
@NullMarked
package dev.lookback.index.streamed;

import org.jspecify.annotations.NullMarked;
