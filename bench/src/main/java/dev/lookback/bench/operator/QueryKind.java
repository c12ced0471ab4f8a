package dev.lookback.bench.operator;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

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

  /** Returns the kinds whose labels are given, joined by plus signs, or all kinds for null. */
  static List<QueryKind> named(@Nullable String labels) {
    return labels == null
        ? List.of(values())
        : Arrays.stream(labels.split("\\+"))
            .map(label -> valueOf(label.toUpperCase(Locale.ROOT)))
            .toList();
  }
}
