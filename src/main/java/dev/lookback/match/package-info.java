/** Internal: queries, filters, case folding and standing rules, in plain Java. Not an API. */
@NullMarked
package dev.lookback.match;

import org.jspecify.annotations.NullMarked;
