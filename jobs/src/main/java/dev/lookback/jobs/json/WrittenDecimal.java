package dev.lookback.jobs.json;

import com.fasterxml.jackson.databind.node.DecimalNode;
import java.math.BigDecimal;

/** A JSON number with a fraction or an exponent that also knows how it was written. */
final class WrittenDecimal extends DecimalNode {
  private static final long serialVersionUID = 1L;

  final String written;

  WrittenDecimal(BigDecimal value, String written) {
    super(value);
    this.written = written;
  }
}
