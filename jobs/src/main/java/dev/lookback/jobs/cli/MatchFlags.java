package dev.lookback.jobs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lookback.LookbackOptions;
import dev.lookback.bytes.Utf8;
import dev.lookback.event.Filter;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.LineReader;
import dev.lookback.jobs.input.TextInput;
import dev.lookback.match.RejectedException;
import dev.lookback.match.regex.RecordRegex;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.configuration.MemorySize;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags that say what to match. Without -e and -f, the first operand is the pattern, which
 * --field can stand in for.
 */
public final class MatchFlags {
  @Option(
      names = {"-e", "--pattern"},
      paramLabel = "PATTERN",
      description = "A pattern; may be repeated.")
  private List<String> given = new ArrayList<>();

  @Option(
      names = {"-f", "--file"},
      paramLabel = "FILE",
      description = "A file of patterns, one a line.")
  private List<String> files = new ArrayList<>();

  @Option(
      names = {"-i", "--ignore-case"},
      description = "Ignore case, in any language.")
  private boolean ignoreCase;

  @Option(
      names = {"-E", "--regex", "--extended-regexp"},
      description = "Patterns are RE2 regular expressions, not literals.")
  private boolean regex;

  @Option(
      names = {"-F", "--fixed-strings"},
      description = "Patterns are literals, as they are by default.")
  private boolean fixed;

  @Option(
      names = {"-w", "--word-regexp"},
      description = "Only records in which a pattern stands as a whole word.")
  private boolean words;

  @Option(
      names = {"-v", "--invert-match"},
      description = "Only records that hold none of the patterns.")
  private boolean inverted;

  @Option(names = "--all", paramLabel = "TEXT", description = "Only records that also hold this.")
  private List<String> all = new ArrayList<>();

  @Option(names = "--none", paramLabel = "TEXT", description = "Only records without this.")
  private List<String> none = new ArrayList<>();

  @Option(
      names = "--where",
      paramLabel = "REGEX",
      description = "Only records in which this regular expression is found.")
  private @Nullable String where;

  @Option(
      names = "--field",
      paramLabel = "TEST",
      description = {
        "Only records whose field passes, as in status>=500; may be repeated.",
        "Signs: = > >= < <= ~ (regex) *= (contains) ^= (starts) $= (ends) @= (in network). A ! before one negates it. NAME and !NAME test whether it exists."
      })
  private List<String> fields = new ArrayList<>();

  /**
   * Returns one match for each pattern: first those of -e, then those of -f. With -v, it returns
   * one match for all.
   *
   * @param operands the command's operands. If the first one serves as the pattern, it is removed
   *     from the list.
   * @param encoding the encoding of those lines of a pattern file that are not valid UTF-8, or null
   *     to take their bytes as they are
   */
  public List<Match> each(List<String> operands, Console console, @Nullable Charset encoding) {
    if (regex && fixed) {
      throw new BadInputException("-E makes patterns regexes and -F literals; choose one");
    }
    if ((regex || words) && where != null) {
      throw new BadInputException(
          "--where goes with literal patterns, not with " + (regex ? "--regex" : "-w"));
    }
    List<Literal> patterns = new ArrayList<>(literals(given));
    if (given.isEmpty() && files.isEmpty()) {
      if (operands.isEmpty() && !fields.isEmpty() && (inverted || words)) {
        throw new BadInputException(
            "-v and -w need a pattern; to negate a --field, put ! before its sign");
      }
      if (operands.isEmpty() && !fields.isEmpty()) {
        return List.of(match(List.of(), where));
      }
      if (operands.isEmpty()) {
        throw new BadInputException("no pattern was given");
      }
      patterns.add(Literal.of(operands.remove(0)));
    }
    for (String file : files) {
      patterns.addAll(read(file, console, encoding));
    }
    if (patterns.stream().anyMatch(pattern -> pattern.length() == 0)) {
      throw new BadInputException("the pattern is empty");
    }
    return inverted ? List.of(noneOf(patterns)) : patterns.stream().map(this::matchOf).toList();
  }

  private Match matchOf(Literal pattern) {
    return regex
        ? match(List.of(), asRegex(List.of(pattern)))
        : match(List.of(pattern), words ? asRegex(List.of(pattern)) : where);
  }

  private Match noneOf(List<Literal> patterns) {
    if (regex || words) {
      return GrepMatches.without(asRegex(patterns), match(List.of(), null));
    }
    List<Literal> excluded = Stream.concat(literals(none).stream(), patterns.stream()).toList();
    return new Match(
        List.of(), literals(all), excluded, where != null ? where : "^", ignoreCase, filter());
  }

  /** Returns a regex for any of the patterns. */
  private String asRegex(List<Literal> patterns) {
    List<String> each =
        patterns.stream()
            .map(pattern -> regex ? pattern.toString() : GrepMatches.quoted(pattern))
            .toList();
    if (regex && (words || inverted)) {
      // Once it is wrapped in a group, a broken regex such as a)(b would compile.
      each.forEach(this::check);
    }
    return words ? GrepMatches.wholeWord(anyOf(each)) : anyOf(each);
  }

  private void check(String expression) {
    try {
      RecordRegex.check(expression, ignoreCase);
    } catch (RejectedException e) {
      throw new BadInputException(String.valueOf(e.getMessage()));
    }
  }

  private static String anyOf(List<String> regexes) {
    return regexes.size() == 1
        ? regexes.get(0)
        : regexes.stream().collect(Collectors.joining(")|(?:", "(?:", ")"));
  }

  /**
   * Returns whether hits include occurrences inside other words, in records that also have the
   * whole word.
   */
  public boolean selectsByWholeLiteral() {
    return words && !regex && !inverted;
  }

  /**
   * Returns a single match that finds any of the patterns. Throws if there is an operand besides
   * the pattern.
   */
  public Match any(List<String> operands, Console console) {
    List<String> rest = new ArrayList<>(operands);
    List<Match> matches = each(rest, console, null);
    if (!rest.isEmpty()) {
      throw new BadInputException(
          "unexpected " + rest.get(0) + "; quote a pattern with spaces, and give several with -e");
    }
    return union(matches);
  }

  /** Combines the matches from {@link #each} into one that finds any of them. */
  public Match union(List<Match> matches) {
    if (matches.size() == 1) {
      return matches.get(0);
    }
    List<Literal> patterns = matches.stream().flatMap(m -> m.patterns().stream()).toList();
    if (regex) {
      return match(patterns, anyOf(matches.stream().map(m -> requireNonNull(m.regex())).toList()));
    }
    return match(patterns, words ? asRegex(patterns) : where);
  }

  private Match match(List<Literal> patterns, @Nullable String expression) {
    return new Match(patterns, literals(all), literals(none), expression, ignoreCase, filter());
  }

  /** Returns whether the flags make a match even without an operand. */
  public boolean hasFieldTests() {
    return !fields.isEmpty();
  }

  private @Nullable Filter filter() {
    Filter[] tests = fields.stream().map(FieldExpression::parse).toArray(Filter[]::new);
    return tests.length == 0 ? null : tests.length == 1 ? tests[0] : Filter.and(tests);
  }

  private static List<Literal> literals(List<String> texts) {
    return texts.stream().map(Literal::of).toList();
  }

  private static boolean hasUnseenSpace(String pattern) {
    return !pattern.equals(pattern.stripTrailing()) || pattern.indexOf('\u00a0') >= 0;
  }

  private List<Literal> read(String file, Console console, @Nullable Charset encoding) {
    MemorySize limit = LookbackOptions.MAX_COMMAND.defaultValue();
    List<Literal> patterns = new ArrayList<>();
    boolean warned = false;
    try (LineReader lines =
        new LineReader(TextInput.open(file, console.in(), null), limit.getBytes())) {
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        String place = file + ":" + lines.number();
        if (lines.isCut()) {
          throw new BadInputException("the pattern is longer than the limit of " + limit).at(place);
        }
        if (!Utf8.isValid(line)) {
          if (encoding != null) {
            line = new String(line, encoding).getBytes(UTF_8);
          } else if (regex) {
            throw new BadInputException("a regex must be valid UTF-8").at(place);
          } else {
            console.warn(place + ": not valid UTF-8, so it matches only these very bytes");
          }
        }
        if (!LineReader.isBlank(line)) {
          patterns.add(Literal.of(line));
          if (!warned && hasUnseenSpace(new String(line, UTF_8))) {
            warned = true;
            console.warn(place + ": a trailing or no-break space is part of this pattern");
          }
        }
      }
    } catch (IOException e) {
      throw TextInput.unreadable(file, e);
    }
    if (patterns.isEmpty()) {
      throw new BadInputException("holds no pattern").at(file);
    }
    return patterns;
  }
}
