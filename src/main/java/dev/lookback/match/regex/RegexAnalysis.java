package dev.lookback.match.regex;

import dev.lookback.match.RejectedException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses an RE2 regex to learn two things without running it: which literals a match must contain,
 * and how large the compiled program will be. RE2/J cannot be asked, because it does not expose its
 * syntax tree and sets no limit on size.
 *
 * <p>The analysis is conservative. A construct that it does not recognise as a literal adds no
 * required literal. Invalid syntax is skipped, and left for RE2/J to report afterwards.
 */
public final class RegexAnalysis {
  private static final int MAX_NESTING = 100;
  private static final int MAX_STEPS = 20_000;

  /**
   * The size of character classes is counted in "tables". A Unicode class such as \pL is one table.
   * When case is ignored, ranges must be folded, and this many of their code points count as one
   * too.
   */
  private static final int CODE_POINTS_PER_TABLE = 4096;

  private static final int MAX_TABLES = 1000;

  /**
   * Guards against stack overflow: RE2/J recurses once for each branch that it can take without
   * reading a character.
   */
  private static final int MAX_BRANCHES = 2_500;

  private static final int MAX_REQUIRED_SETS = 4;

  private static final int NOT_LITERAL = -1;
  private static final Pattern REPEAT =
      Pattern.compile("(?:[*+?]|\\{(0|[1-9]\\d{0,3})(,(0|[1-9]\\d{0,3})?)?})\\??");
  private static final Pattern FLAGS = Pattern.compile("\\(\\?([imsU-]*)([:)])");
  private static final Pattern NAME = Pattern.compile("\\(\\?P?<\\w*>");
  private static final Pattern POSIX_CLASS = Pattern.compile("\\[:\\^?[a-z]+:]");
  private static final Pattern ESCAPE =
      Pattern.compile(
          "\\\\(?:x\\{(\\p{XDigit}+)}|x(\\p{XDigit}{2})|[pP]\\{[^}]*}|[pP].|[0-7]{1,3}|(.))",
          Pattern.DOTALL);

  /**
   * What is known about a piece of the regex.
   *
   * @param required sets of literals, likely to be the rarest first; every match of the piece
   *     contains one literal of each
   * @param literal the code point if the piece is one literal character, otherwise NOT_LITERAL
   * @param steps about how many instructions it compiles to
   * @param branches how many branches it has that read no character
   */
  private record Part(List<List<String>> required, int literal, long steps, long branches) {
    List<String> anyOf() {
      return required.isEmpty() ? List.of() : required.get(0);
    }

    static Part of(int literal) {
      boolean usable = literal >= 0 && Character.getType(literal) != Character.SURROGATE;
      return usable
          ? new Part(List.of(List.of(Character.toString(literal))), literal, 1, 0)
          : new Part(List.of(), NOT_LITERAL, 1, 0);
    }
  }

  private final String regex;

  /**
   * The ranges in character classes and the non-ASCII literals, each as its first and last code
   * point.
   */
  private final List<int[]> namedRanges = new ArrayList<>();

  private final Part whole;
  private int at;
  private long tables;
  private boolean ignoresCase;

  /**
   * Reads a regex.
   *
   * @throws RejectedException if it is too large to compile safely
   */
  public RegexAnalysis(String regex, boolean ignoreCase) {
    this.regex = regex;
    this.ignoresCase = ignoreCase;
    this.whole = alternatives(0);
    if (ignoresCase) {
      tables +=
          namedRanges.stream()
                  .mapToLong(range -> Math.max(0, range[1] - Math.max(0, range[0])))
                  .sum()
              / CODE_POINTS_PER_TABLE;
    }
    if (tables > MAX_TABLES) {
      throw new RejectedException(
          "regex: too large; it may have " + MAX_TABLES + " Unicode classes and wide ranges");
    }
  }

  /** Returns literals of which every match contains at least one; empty if none are known. */
  List<String> requiredLiterals() {
    return whole.anyOf();
  }

  /** Returns {@link #requiredLiterals}, if there are any, and further sets of the same kind. */
  List<List<String>> requiredSets() {
    return whole.required();
  }

  /** Returns whether any part of the regex may ignore case. */
  boolean ignoresCase() {
    return ignoresCase;
  }

  /** Returns about how many instructions the regex compiles to. */
  long steps() {
    return whole.steps();
  }

  /** Returns about how much heap the compiled regex takes. */
  public long compiledBytes() {
    return 1000 + 150 * steps() + 6000 * tables;
  }

  /**
   * Returns whether a literal or a class's range includes a code point in {@code [first, last]}.
   */
  boolean names(int first, int last) {
    return namedRanges.stream().anyMatch(range -> range[0] <= last && range[1] >= first);
  }

  private Part alternatives(int nesting) {
    if (nesting > MAX_NESTING) {
      throw new RejectedException("regex: groups are nested more than " + MAX_NESTING + " deep");
    }
    List<Part> options = new ArrayList<>();
    do {
      options.add(sequence(nesting));
    } while (take("|"));
    boolean eachRequires = options.stream().noneMatch(option -> option.anyOf().isEmpty());
    List<List<String>> required =
        options.size() == 1
            ? options.get(0).required()
            : eachRequires
                ? List.of(options.stream().flatMap(o -> o.anyOf().stream()).toList())
                : List.of();
    return joined(required, options, options.size());
  }

  private Part sequence(int nesting) {
    List<Part> parts = new ArrayList<>();
    while (at < regex.length() && regex.charAt(at) != '|' && regex.charAt(at) != ')') {
      Matcher repeat = parts.isEmpty() ? null : lookingAt(REPEAT);
      if (repeat != null) {
        parts.add(repeated(parts.remove(parts.size() - 1), repeat));
      } else {
        readAtom(parts, nesting);
      }
    }
    List<List<String>> required = new ArrayList<>();
    StringBuilder run = new StringBuilder();
    for (Part part : parts) {
      if (part.literal() != NOT_LITERAL) {
        run.appendCodePoint(part.literal());
      } else {
        required.add(List.of(run.toString()));
        required.addAll(part.required());
        run.setLength(0);
      }
    }
    required.add(List.of(run.toString()));
    return joined(rarest(required), parts, 0);
  }

  private void readAtom(List<Part> parts, int nesting) {
    if (take("\\Q")) {
      while (at < regex.length() && !take("\\E")) {
        parts.add(Part.of(named(nextCodePoint())));
      }
    } else if (regex.startsWith("(", at)) {
      Matcher flags = lookingAt(FLAGS);
      ignoresCase |= flags != null && flags.group(1).contains("i");
      if (flags == null && lookingAt(NAME) == null) {
        at++;
      }
      if (flags == null || flags.group(2).equals(":")) {
        parts.add(alternatives(nesting + 1));
        take(")");
      }
    } else if (take("[")) {
      skipClass();
      parts.add(Part.of(NOT_LITERAL));
    } else if (take("^") || take("$") || take("\\b") || take("\\B") || take("\\A") || take("\\z")) {
      parts.add(new Part(List.of(), NOT_LITERAL, 1, 1));
    } else {
      parts.add(Part.of(take(".") ? NOT_LITERAL : named(character())));
    }
  }

  private void skipClass() {
    take("^");
    boolean first = true;
    while (at < regex.length() && (first || !take("]"))) {
      first = false;
      if (lookingAt(POSIX_CLASS) == null) {
        int low = character();
        boolean range = at + 1 < regex.length() && !regex.startsWith("-]", at) && take("-");
        namedRanges.add(new int[] {low, range ? character() : low});
      }
    }
  }

  /**
   * Reads a character or an escape. Returns its code point, or {@link #NOT_LITERAL} if it is not
   * known to mean a single one.
   */
  private int character() {
    Matcher escape = regex.charAt(at) == '\\' ? lookingAt(ESCAPE) : null;
    if (escape == null) {
      return nextCodePoint();
    }
    tables += escape.group().regionMatches(true, 0, "\\p", 0, 2) ? 1 : 0;
    String hex = escape.group(1) != null ? escape.group(1) : escape.group(2);
    if (hex != null) {
      String digits = hex.replaceFirst("^0+(?=.)", "");
      int value = digits.length() > 6 ? NOT_LITERAL : Integer.parseInt(digits, 16);
      return Character.isValidCodePoint(value) ? value : NOT_LITERAL;
    }
    int escaped = escape.group(3) == null ? 'p' : escape.group(3).codePointAt(0);
    return escaped < 0x80 && Character.isLetterOrDigit(escaped) ? NOT_LITERAL : escaped;
  }

  /** Adds a non-ASCII literal to {@link #namedRanges}, and returns the argument. */
  private int named(int codePoint) {
    if (codePoint >= 0x80) {
      namedRanges.add(new int[] {codePoint, codePoint});
    }
    return codePoint;
  }

  private static Part repeated(Part part, Matcher repeat) {
    boolean counted = repeat.group(1) != null;
    int least =
        counted ? Integer.parseInt(repeat.group(1)) : repeat.group().startsWith("+") ? 1 : 0;
    int most = repeat.group(3) != null ? Integer.parseInt(repeat.group(3)) : least;
    long copies = Math.max(1, Math.max(least, most));
    long choices = Math.max(1, most - least);
    return checked(
        least > 0 ? part.required() : List.of(),
        copies * part.steps() + choices,
        copies * part.branches() + choices);
  }

  private static Part joined(List<List<String>> required, List<Part> parts, int branches) {
    return checked(
        required,
        branches + parts.stream().mapToLong(Part::steps).sum(),
        branches + parts.stream().mapToLong(Part::branches).sum());
  }

  private static Part checked(List<List<String>> required, long steps, long branches) {
    if (steps > MAX_STEPS || branches > MAX_BRANCHES) {
      throw new RejectedException(
          "regex: too large; with its repeats written out it may have "
              + (steps > MAX_STEPS ? MAX_STEPS + " steps" : MAX_BRANCHES + " branches"));
    }
    return new Part(required, NOT_LITERAL, steps, branches);
  }

  /**
   * Returns the sets that are likely to occur least often: those whose shortest literal is longest.
   */
  private static List<List<String>> rarest(List<List<String>> sets) {
    return sets.stream()
        .filter(set -> shortest(set) > 0)
        .distinct()
        .sorted(Comparator.comparingInt(set -> -shortest(set)))
        .limit(MAX_REQUIRED_SETS)
        .toList();
  }

  private static int shortest(List<String> literals) {
    return literals.stream().mapToInt(String::length).min().orElse(0);
  }

  private int nextCodePoint() {
    int codePoint = regex.codePointAt(at);
    at += Character.charCount(codePoint);
    return codePoint;
  }

  private boolean take(String token) {
    boolean found = regex.startsWith(token, at);
    at += found ? token.length() : 0;
    return found;
  }

  private @Nullable Matcher lookingAt(Pattern token) {
    Matcher matcher = token.matcher(regex).region(at, regex.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    at = matcher.end();
    return matcher;
  }
}
