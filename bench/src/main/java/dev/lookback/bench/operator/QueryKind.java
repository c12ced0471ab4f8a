package dev.lookback.bench.operator;

import java.util.Locale;

/** The kinds of query that people on call ask. */
enum QueryKind {
  RARE,
  ABSENT,
  COMMON,
  COMMON_SINCE,
  COMMON_WITH_RARE,
  COMMON_WITHOUT_COMMON,
  IGNORING_CASE,
  REGEX_WITH_LITERAL,
  REGEX_WITHOUT_LITERAL;

  /** Returns the name that figures use. */
  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
