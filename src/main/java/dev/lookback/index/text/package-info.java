/** Internal: how an index reads the text of a stream, wherever that text is kept. */
@NullMarked
package dev.lookback.index.text;

import org.jspecify.annotations.NullMarked;
