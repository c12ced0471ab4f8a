/** Internal: one immutable suffix tree: how it is built, descended and read. */
@NullMarked
package dev.lookback.index.tree;

import org.jspecify.annotations.NullMarked;
