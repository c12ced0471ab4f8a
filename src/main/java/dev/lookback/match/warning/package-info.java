/** Internal: finding what is valid in a query or a rule, but most likely not what was meant. */
@NullMarked
package dev.lookback.match.warning;

import org.jspecify.annotations.NullMarked;
