/** Internal: what all experiments share: their options, text, figures and plots. */
@NullMarked
package dev.lookback.bench.harness;

import org.jspecify.annotations.NullMarked;
