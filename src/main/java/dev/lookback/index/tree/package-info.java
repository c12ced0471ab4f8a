/** Internal: the suffix tree of one piece of text, and its resumable builder. Not an API. */
@NullMarked
package dev.lookback.index.tree;

import org.jspecify.annotations.NullMarked;
