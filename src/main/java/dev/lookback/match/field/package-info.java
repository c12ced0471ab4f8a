/** Internal: finding the fields of a record, and reading a value as a number or an address. */
@NullMarked
package dev.lookback.match.field;

import org.jspecify.annotations.NullMarked;
