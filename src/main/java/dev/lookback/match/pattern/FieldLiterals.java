package dev.lookback.match.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Literal;
import dev.lookback.match.field.Escapes;
import dev.lookback.match.folding.CaseFolding;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Literals of which a record that passes a filter holds at least one, once its JSON escapes are
 * decoded.
 *
 * @param isName whether this is only the name of a field, which most records are likely to hold
 */
public record FieldLiterals(List<Literal> literals, boolean ignoreCase, boolean isName) {
  /** Orders the likeliest to be rare first. */
  static final Comparator<FieldLiterals> BEST_FIRST =
      Comparator.comparing(FieldLiterals::isName).thenComparingInt(set -> -set.shortest());

  /** Returns what a value that holds one of these texts requires: one set, or none. */
  static List<FieldLiterals> ofAny(Collection<String> texts, boolean ignoreCase, boolean isName) {
    List<String> pieces = texts.stream().map(Escapes::longestPlainPiece).distinct().toList();
    return pieces.isEmpty() || pieces.contains("")
        ? List.of()
        : List.of(new FieldLiterals(pieces.stream().map(Literal::of).toList(), ignoreCase, isName));
  }

  /** Returns the set that is required if one of these is. */
  static FieldLiterals union(List<FieldLiterals> sets) {
    return new FieldLiterals(
        sets.stream().flatMap(set -> set.literals.stream()).distinct().toList(),
        sets.stream().anyMatch(FieldLiterals::ignoreCase),
        sets.stream().anyMatch(FieldLiterals::isName));
  }

  /**
   * Returns what to search undecoded text for: the literals, and each escape that could hide one.
   */
  LiteralSet withEscapes() {
    Set<String> escapes = new TreeSet<>();
    literals.stream()
        .flatMapToInt(literal -> literal.toString().codePoints())
        .distinct()
        .flatMap(this::variantsOf)
        .forEach(codePoint -> Escapes.addBeginnings(codePoint, escapes));
    return new LiteralSet(
        Stream.concat(literals.stream(), escapes.stream().map(Literal::of)).toList(), ignoreCase);
  }

  private IntStream variantsOf(int codePoint) {
    if (!ignoreCase) {
      return IntStream.of(codePoint);
    }
    byte[] folded = CaseFolding.fold(Character.toString(codePoint).getBytes(UTF_8));
    return CaseFolding.spellings(folded).pieces().stream()
        .flatMap(List::stream)
        .mapToInt(spelling -> new String(spelling, UTF_8).codePointAt(0));
  }

  private int shortest() {
    return literals.stream().mapToInt(Literal::length).min().orElse(0);
  }
}
