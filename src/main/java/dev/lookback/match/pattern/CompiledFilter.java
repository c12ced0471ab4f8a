package dev.lookback.match.pattern;

import dev.lookback.event.Filter;
import dev.lookback.match.RejectedException;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.field.Fields;
import dev.lookback.match.regex.DfaMemory;
import dev.lookback.match.regex.RecordRegex;
import dev.lookback.match.regex.RegexAnalysis;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A {@link Filter}, checked and compiled, with the literals that it requires. */
public final class CompiledFilter {
  /** The length of the longest name of a field, in characters. */
  public static final int MAX_NAME_CHARS = 1024;

  /** The deepest nesting of {@code and}, {@code or} and {@code not}. */
  public static final int MAX_DEPTH = 32;

  private static final long BYTES_PER_PART = 500;
  private static final long BYTES_PER_VALUE = 150;

  private record Part(Predicate<Fields> holds, List<FieldLiterals> required) {}

  private final boolean ignoreCase;
  private final Set<String> groupNames;
  private final DfaMemory memory;
  private final List<RecordRegex> regexes = new ArrayList<>();
  private final Part whole;
  private long workPerByte = WorkBudget.PARSED_BYTE;

  /**
   * Compiles a filter.
   *
   * @param groupNames the fields that the match's regex can give, whose names no record need hold
   * @throws RejectedException if it is not valid
   */
  CompiledFilter(Filter filter, boolean ignoreCase, Set<String> groupNames, DfaMemory memory) {
    this.ignoreCase = ignoreCase;
    this.groupNames = groupNames;
    this.memory = memory;
    whole = compile(filter);
  }

  boolean holds(Fields fields) {
    return whole.holds.test(fields);
  }

  /**
   * Returns sets of literals, of each of which a record that passes holds one. The best is first.
   */
  List<FieldLiterals> required() {
    return whole.required;
  }

  List<RecordRegex> regexes() {
    return regexes;
  }

  /** Returns the cost for each byte of a record, without that of the regexes. */
  long workPerByte() {
    return workPerByte;
  }

  /** Returns the characters in a filter's names and values, and one for each part. */
  public static long size(@Nullable Filter filter) {
    return sum(
        filter,
        part ->
            1
                + Objects.toString(part.field(), "").length()
                + part.values().stream().mapToLong(String::length).sum());
  }

  /** Estimates the heap of a valid filter beyond that of its text, without compiling it. */
  static long estimateBytes(@Nullable Filter filter, boolean ignoreCase) {
    return sum(
        filter,
        part ->
            BYTES_PER_PART
                + BYTES_PER_VALUE * part.values().size()
                + (part.operator().equals("regex")
                    ? new RegexAnalysis(part.values().get(0), ignoreCase).compiledBytes()
                    : 0));
  }

  /**
   * Adds a measure up over a filter and all its parts. It does not recurse, so the depth need not
   * be checked yet.
   */
  public static long sum(@Nullable Filter filter, ToLongFunction<Filter> measure) {
    if (filter == null) {
      return 0;
    }
    long sum = 0;
    for (Deque<Filter> left = new ArrayDeque<>(List.of(filter)); !left.isEmpty(); ) {
      Filter part = left.pop();
      sum += measure.applyAsLong(part);
      left.addAll(part.parts());
    }
    return sum;
  }

  /** Returns whether a filter has at most this many levels. */
  public static boolean isNoDeeperThan(int levels, @Nullable Filter filter) {
    return filter == null
        || (levels > 0
            && filter.parts().stream().allMatch(part -> isNoDeeperThan(levels - 1, part)));
  }

  private Part compile(Filter filter) {
    String field = filter.field();
    if (field != null) {
      return compileTest(field, filter);
    }
    String operator = filter.operator();
    require(List.of("and", "or", "not").contains(operator), "a test needs a field");
    require(!filter.parts().isEmpty(), "\"" + operator + "\" must not be empty");
    List<Part> parts = filter.parts().stream().map(this::compile).toList();
    if (operator.equals("not")) {
      require(parts.size() == 1, "\"not\" takes one filter");
      return new Part(parts.get(0).holds.negate(), List.of());
    }
    if (operator.equals("and")) {
      return new Part(
          fields -> !any(parts, fields, false),
          parts.stream()
              .flatMap(part -> part.required.stream())
              .distinct()
              .sorted(FieldLiterals.BEST_FIRST)
              .toList());
    }
    return new Part(
        fields -> any(parts, fields, true),
        parts.stream().anyMatch(part -> part.required.isEmpty())
            ? List.of()
            : List.of(
                FieldLiterals.union(parts.stream().map(part -> part.required.get(0)).toList())));
  }

  private Part compileTest(String field, Filter filter) {
    require(
        !field.isEmpty() && field.length() <= MAX_NAME_CHARS,
        "a field's name must have 1 to " + MAX_NAME_CHARS + " characters");
    FieldTest test = new FieldTest(field, filter, ignoreCase, memory);
    workPerByte += test.workPerByte;
    if (test.regex != null) {
      regexes.add(test.regex);
    }
    if (!test.required.isEmpty() || test.holdsIfMissing || groupNames.contains(field)) {
      return new Part(test::holds, test.required);
    }
    // A dot may stand for the way into an object.
    return new Part(
        test::holds,
        FieldLiterals.ofAny(List.of(field.substring(field.lastIndexOf('.') + 1)), false, true));
  }

  private static boolean any(List<Part> parts, Fields fields, boolean outcome) {
    for (Part part : parts) {
      if (part.holds.test(fields) == outcome) {
        return true;
      }
    }
    return false;
  }

  private static void require(boolean holds, String fault) {
    if (!holds) {
      throw new RejectedException("filter: " + fault);
    }
  }
}
