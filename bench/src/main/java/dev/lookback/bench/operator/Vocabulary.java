package dev.lookback.bench.operator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes queries of each {@link QueryKind} from the words of a corpus. */
public final class Vocabulary {
  private static final Pattern WORD = Pattern.compile("[A-Za-z]{4,}");

  /** An address with its port, or else a long number. */
  private static final Pattern RARE = Pattern.compile("\\d+\\.\\d+\\.\\d+\\.\\d+:\\d{5}|\\d{9,}");

  private static final double LEAST_COMMON_SHARE = 0.03;
  private static final double MOST_COMMON_SHARE = 0.4;
  private static final List<String> TROUBLE =
      List.of("error", "warn", "fail", "timeout", "exception", "denied", "fatal", "refused");
  private static final List<String> REGEXES =
      List.of("[0-9a-f]{32}", "\\d{7,}", "[A-Z]{6,}\\d", "\\w{40}");

  /** The words that are in 3 to 40% of the lines. */
  private final List<String> common;

  private final List<String> errorMessages;

  Vocabulary(LogCorpus corpus, AlertPatterns patterns) {
    Map<String, Integer> linesWith = new TreeMap<>();
    LogCorpus.Lines lines = corpus.linesFrom(0);
    for (int i = 0; i < corpus.lineCount(); i++) {
      wordsOf(new String(lines.next(), ISO_8859_1))
          .forEach(word -> linesWith.merge(word, 1, Integer::sum));
    }
    linesWith
        .values()
        .removeIf(
            count ->
                count < LEAST_COMMON_SHARE * corpus.lineCount()
                    || count > MOST_COMMON_SHARE * corpus.lineCount());
    common = List.copyOf(linesWith.keySet());
    errorMessages = patterns.lines().stream().filter(line -> line.matches("[ -~]{8,60}")).toList();
  }

  /**
   * Returns a query with the default limit.
   *
   * @param number picks the words; consecutive numbers go through all of them evenly
   * @param lines gives random lines of the tenant, from which rare literals are taken
   * @param since the start of the time range, for the kind that has one
   */
  Query query(QueryKind kind, long number, Supplier<String> lines, long since) {
    String word = pick(common, number);
    return switch (kind) {
      case RARE -> Query.of(rareIn(lines).group());
      case ABSENT ->
          Query.of(
              number % 2 == 0
                  ? "203.0.113.%d:%d".formatted(number % 251, 40_000 + number % 9973)
                  : pick(errorMessages, number / 2));
      case COMMON -> Query.of(word);
      case COMMON_SINCE -> Query.of(word).withSince(since);
      case COMMON_WITH_RARE -> {
        String[] line = {""};
        String rare = rareIn(() -> line[0] = lines.get()).group();
        List<String> itsWords = wordsOf(line[0]).filter(common::contains).toList();
        yield Query.of(
            Match.pattern(itsWords.isEmpty() ? word : pick(itsWords, number)).withAll(rare));
      }
      case COMMON_WITHOUT_COMMON ->
          Query.of(Match.pattern(word).withNone(pick(common, 3 * number + 1)));
      case IGNORING_CASE -> Query.of(Match.pattern(pick(TROUBLE, number)).ignoringCase());
      case REGEX_WITH_LITERAL -> Query.of(Match.regex(word + "\\W+\\w*\\d"));
      case REGEX_WITHOUT_LITERAL -> Query.of(Match.regex(pick(REGEXES, number)));
    };
  }

  /** Returns rules that fire on the corpus: thresholds on addresses, on trouble and on a regex. */
  Map<String, Rule> firingRules(LogCorpus corpus, int count) {
    Random random = new Random(1);
    Supplier<String> lines =
        () -> new String(corpus.linesFrom(random.nextInt(corpus.lineCount())).next(), ISO_8859_1);
    Map<String, Rule> rules = new TreeMap<>();
    for (int i = 0; i < count; i++) {
      Rule rule =
          i < TROUBLE.size()
              ? Rule.of(Match.pattern(TROUBLE.get(i)).ignoringCase())
                  .withThreshold(5)
                  .withWithin(Duration.ofMinutes(1))
                  .withCooldown(Duration.ofMinutes(5))
              : i == TROUBLE.size()
                  ? Rule.of(Match.regex("(?:ERROR|WARN)\\W+\\w+"))
                      .withCooldown(Duration.ofMinutes(5))
                  : Rule.of(rareIn(lines).group());
      rules.put("firing-" + i, rule);
    }
    return rules;
  }

  private static Stream<String> wordsOf(String line) {
    return WORD.matcher(line).results().map(MatchResult::group).distinct();
  }

  /** Returns the first address with a port, or long number, in the lines. */
  public static MatchResult rareIn(Supplier<String> lines) {
    for (int tries = 0; tries < 10_000; tries++) {
      Matcher rare = RARE.matcher(lines.get());
      if (rare.find()) {
        return rare;
      }
    }
    throw new IllegalStateException("the logs have no addresses with ports and no long numbers");
  }

  /** Steps through a list by a large prime, so that a few picks already spread over it. */
  private static String pick(List<String> choices, long number) {
    return choices.get((int) (number * 7919 % choices.size()));
  }
}
