/** What goes into the operator and what comes out: immutable values in plain Java. */
@NullMarked
package dev.lookback.event;

import org.jspecify.annotations.NullMarked;
