package dev.lookback.match.pattern;

import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Filter;
import dev.lookback.event.Literal;
import dev.lookback.event.Origin;
import dev.lookback.match.RejectedException;
import dev.lookback.match.field.Decimal;
import dev.lookback.match.field.Fields;
import dev.lookback.match.field.IpNetwork;
import dev.lookback.match.folding.CaseFolding;
import dev.lookback.match.regex.DfaMemory;
import dev.lookback.match.regex.RecordRegex;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One test of one field, compiled. */
final class FieldTest {
  /**
   * What looking a field up and comparing it costs for each byte of a record, in {@link WorkBudget}
   * units.
   */
  private static final long UNITS_PER_BYTE = 1;

  /** A test that tries its values one by one costs one more unit for this many. */
  private static final int VALUES_PER_UNIT = 8;

  final String field;

  /** The regex, if the test is one. */
  @Nullable RecordRegex regex;

  /** The cost for each byte of a record, without that of the regex. */
  long workPerByte = UNITS_PER_BYTE;

  /** What a value that passes must hold. */
  List<FieldLiterals> required = List.of();

  final boolean holdsIfMissing;
  private final Filter test;
  private final boolean ignoreCase;
  private final Predicate<String> relation;

  /**
   * Compiles a test.
   *
   * @throws RejectedException if it is not valid
   */
  FieldTest(String field, Filter test, boolean ignoreCase, DfaMemory memory) {
    this.field = field;
    this.test = test;
    this.ignoreCase = ignoreCase;
    require(!test.values().isEmpty(), "needs a value");
    holdsIfMissing = test.operator().equals("exists") && test.values().contains("false");
    relation =
        switch (test.operator()) {
          case "equals" -> equalsAny();
          case "contains" -> containsAny();
          case "startsWith" -> relatesToAny(String::startsWith);
          case "endsWith" -> relatesToAny(String::endsWith);
          case "regex" -> matches(memory);
          case "gt" -> compares(order -> order > 0);
          case "gte" -> compares(order -> order >= 0);
          case "lt" -> compares(order -> order < 0);
          case "lte" -> compares(order -> order <= 0);
          case "cidr" -> isInAnyNetwork();
          case "exists" -> exists();
          default -> throw rejection("is no test");
        };
  }

  boolean holds(Fields fields) {
    String value = fields.get(field);
    return value == null ? holdsIfMissing : relation.test(value);
  }

  private Predicate<String> equalsAny() {
    Set<String> wanted = new HashSet<>(foldedValues());
    return value -> wanted.contains(fold(value));
  }

  private Predicate<String> relatesToAny(BiPredicate<String, String> relates) {
    List<String> wanted = foldedValues();
    workPerByte += wanted.size() / VALUES_PER_UNIT;
    return value -> {
      String folded = fold(value);
      return wanted.stream().anyMatch(each -> relates.test(folded, each));
    };
  }

  /** String.contains can take quadratic time, so this searches as a pattern does. */
  private Predicate<String> containsAny() {
    List<String> wanted = foldedValues();
    if (wanted.contains("")) {
      return value -> true;
    }
    LiteralSet literals =
        new LiteralSet(
            wanted.stream().map(each -> Literal.of(LosslessUtf8.encode(each))).toList(), false);
    workPerByte += literals.nestingWork();
    return value -> {
      byte[] bytes = LosslessUtf8.encode(fold(value));
      return literals.anyOccursIn(bytes, 0, bytes.length);
    };
  }

  private Predicate<String> matches(DfaMemory memory) {
    RecordRegex compiled;
    try {
      compiled = new RecordRegex(onlyValue(), ignoreCase, memory);
    } catch (RejectedException e) {
      throw rejection("is not valid: " + e.getMessage());
    }
    regex = compiled;
    required =
        compiled.requiredSets().stream()
            .map(set -> set.stream().map(literal -> LosslessUtf8.decode(literal.bytes())).toList())
            .flatMap(set -> FieldLiterals.ofAny(set, compiled.ignoresCase(), false).stream())
            .toList();
    return value -> {
      byte[] bytes = LosslessUtf8.encode(value);
      return compiled.matches(bytes, 0, bytes.length);
    };
  }

  private Predicate<String> compares(IntPredicate order) {
    Decimal bound = Decimal.parse(onlyValue());
    if (bound == null || !bound.canBeBound()) {
      throw rejection("needs a number, not " + excerpt(onlyValue()));
    }
    return value -> {
      Decimal number = Decimal.parse(value);
      return number != null && order.test(number.compareTo(bound));
    };
  }

  private Predicate<String> isInAnyNetwork() {
    List<IpNetwork> networks = new ArrayList<>();
    for (String text : test.values()) {
      IpNetwork network = IpNetwork.parse(text);
      if (network == null) {
        throw rejection("needs a network such as 10.0.0.0/8, not " + excerpt(text));
      }
      networks.add(network);
    }
    workPerByte += networks.size() / (VALUES_PER_UNIT * VALUES_PER_UNIT);
    required =
        FieldLiterals.ofAny(
            networks.stream().map(IpNetwork::commonBeginning).toList(), false, false);
    return value -> {
      IpNetwork address = IpNetwork.parseAddress(value);
      return address != null && networks.stream().anyMatch(network -> network.contains(address));
    };
  }

  private Predicate<String> exists() {
    require(
        holdsIfMissing ? onlyValue().equals("false") : onlyValue().equals("true"),
        "needs true or false");
    return value -> !holdsIfMissing;
  }

  /** Returns the values to compare with, one of which a record must then hold. */
  private List<String> foldedValues() {
    required = FieldLiterals.ofAny(test.values(), ignoreCase, false);
    return test.values().stream().map(this::fold).toList();
  }

  private String fold(String text) {
    if (!ignoreCase) {
      return text;
    }
    StringBuilder folded = new StringBuilder(text.length());
    text.codePoints().forEach(codePoint -> folded.appendCodePoint(CaseFolding.fold(codePoint)));
    return folded.toString();
  }

  private String onlyValue() {
    require(test.values().size() == 1, "takes one value");
    return test.values().get(0);
  }

  private void require(boolean holds, String fault) {
    if (!holds) {
      throw rejection(fault);
    }
  }

  private RejectedException rejection(String fault) {
    return new RejectedException(
        "filter: " + excerpt(test.operator()) + " on the field " + excerpt(field) + " " + fault);
  }

  private static String excerpt(String text) {
    return '"' + new Origin("", text).input() + '"';
  }
}
