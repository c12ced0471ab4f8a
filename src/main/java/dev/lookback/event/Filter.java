package dev.lookback.event;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tests on a record's fields: {@code Filter.and(Filter.field("status").gte(500),
 * Filter.not(Filter.field("path").startsWith("/health")))}. Build one with the static methods. Like
 * a {@link Match}, it is validated by the operator.
 *
 * <p>The operator is a string and not an enum, so that a later release can add one.
 *
 * @param operator its name in JSON, such as {@code and}, {@code equals} or {@code gte}
 * @param field the name of the field that is tested; null for {@code and}, {@code or} and {@code
 *     not}
 * @param values what the field is compared with; the test holds if it does for any of them
 * @param parts the filters that {@code and}, {@code or} or {@code not} combines
 */
public record Filter(
    String operator, @Nullable String field, List<String> values, List<Filter> parts)
    implements Serializable {
  /** Copies the lists. */
  public Filter {
    Objects.requireNonNull(operator, "operator");
    values = List.copyOf(values);
    parts = List.copyOf(parts);
  }

  /** Starts a test of the field with this name. */
  public static Field field(String name) {
    return new Field(Objects.requireNonNull(name, "name"));
  }

  /** Holds if all parts do. */
  public static Filter and(Filter... parts) {
    return new Filter("and", null, List.of(), List.of(parts));
  }

  /** Holds if any part does. */
  public static Filter or(Filter... parts) {
    return new Filter("or", null, List.of(), List.of(parts));
  }

  /** Holds if the part does not. */
  public static Filter not(Filter part) {
    return new Filter("not", null, List.of(), List.of(part));
  }

  /** Makes the tests of one field. On a missing field, only {@code exists(false)} holds. */
  public static final class Field {
    private final String name;

    private Field(String name) {
      this.name = name;
    }

    /** Holds if the value is one of these. */
    public Filter equalTo(String... anyOf) {
      return test("equals", anyOf);
    }

    /** Holds if the value contains one of these. */
    public Filter contains(String... anyOf) {
      return test("contains", anyOf);
    }

    /** Holds if the value starts with one of these. */
    public Filter startsWith(String... anyOf) {
      return test("startsWith", anyOf);
    }

    /** Holds if the value ends with one of these. */
    public Filter endsWith(String... anyOf) {
      return test("endsWith", anyOf);
    }

    /** Holds if the regex, in RE2 syntax, finds a match in the value. */
    public Filter regex(String regex) {
      return test("regex", regex);
    }

    /** Holds if the value is a greater number. */
    public Filter gt(Number bound) {
      return test("gt", bound.toString());
    }

    /** Holds if the value is a greater or equal number. */
    public Filter gte(Number bound) {
      return test("gte", bound.toString());
    }

    /** Holds if the value is a smaller number. */
    public Filter lt(Number bound) {
      return test("lt", bound.toString());
    }

    /** Holds if the value is a smaller or equal number. */
    public Filter lte(Number bound) {
      return test("lte", bound.toString());
    }

    /** Holds if the value is an IP address in one of these networks, such as {@code 10.0.0.0/8}. */
    public Filter cidr(String... anyOf) {
      return test("cidr", anyOf);
    }

    /** Holds if the record has the field or, given false, if it lacks it. */
    public Filter exists(boolean exists) {
      return test("exists", Boolean.toString(exists));
    }

    private Filter test(String operator, String... values) {
      return new Filter(operator, name, List.of(values), List.of());
    }
  }
}
