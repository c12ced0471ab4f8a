package dev.lookback;

import dev.lookback.event.Command;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Seeded text and commands over a few letters, so that everything matches now and then. */
final class RandomEvents {
  static final List<String> KEYS = List.of("a", "b", "c", "d", "e");

  /** How far a timestamp can be behind an earlier one. */
  static final int DISORDER = 20;

  private static final List<String> ALPHABETS = List.of("a", "ab", "abAB \n", "abkK\u212AiİσΣς😀");
  private static final List<String> REGEXES =
      List.of("ab+a", "(ab|ba)a", "^a", "b*", "[ab]{3}", "a.b", "😀|bb");

  private final Random random;
  private final int[] alphabet;
  private final boolean bulky;

  RandomEvents(Random random) {
    this(random, false);
  }

  /**
   * With {@code bulky}, generates enough text to fill a large window. Records then have a long
   * filler that no pattern matches, and commands are rare, so that the plain scan stays quick.
   */
  RandomEvents(Random random, boolean bulky) {
    this.random = random;
    this.bulky = bulky;
    alphabet = ALPHABETS.get(random.nextInt(ALPHABETS.size())).codePoints().toArray();
  }

  /** Returns TextRecords and Commands, a little out of order. */
  List<Object> events(int count) {
    List<Object> events = new ArrayList<>();
    List<Rule> sent = new ArrayList<>(List.of(rule()));
    for (int i = 0; i < count; i++) {
      long time = 1000 + i / 2 - random.nextInt(DISORDER);
      String key = KEYS.get(Math.min(random.nextInt(KEYS.size()), random.nextInt(KEYS.size())));
      String ruleId = "r" + random.nextInt(4);
      int kind = bulky && random.nextInt(4) > 0 ? 0 : random.nextInt(100);
      if (kind < 88) {
        events.add(TextRecord.of(key, time, record()));
      } else if (kind < 96) {
        events.add(Command.query(key, time, "q" + i, query(time)));
      } else if (kind < 99) {
        sent.add(random.nextInt(4) == 0 ? sent.get(random.nextInt(sent.size())) : rule());
        events.add(Command.watch(key, time, ruleId, sent.get(sent.size() - 1)));
      } else {
        events.add(Command.unwatch(key, time, ruleId));
      }
    }
    return events;
  }

  /** Returns a record's text. It is shorter than a hit's excerpt, as {@link PlainScan} requires. */
  private String record() {
    if (random.nextInt(8) == 0) {
      return "";
    }
    return bulky ? text(20) + ".".repeat(random.nextInt(800)) + text(20) : text(random.nextInt(40));
  }

  String text(int letters) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < letters; i++) {
      text.appendCodePoint(alphabet[random.nextInt(alphabet.length)]);
    }
    return text.toString();
  }

  Rule rule() {
    Rule rule = Rule.of(match()).withLabels(Map.of("team", "ops"));
    if (sometimes()) {
      rule = rule.withAbsentFor(Duration.ofMillis(1 + random.nextInt(40)));
    } else if (random.nextBoolean()) {
      rule = rule.withThreshold(1 + random.nextInt(14));
    }
    rule = sometimes() ? rule.withWithin(Duration.ofMillis(1 + random.nextInt(60))) : rule;
    rule = sometimes() ? rule.withCooldown(Duration.ofMillis(random.nextInt(90))) : rule;
    return sometimes() ? rule.withoutLookback() : rule;
  }

  private Query query(long time) {
    Query query =
        Query.of(match()).withLimit(List.of(0L, 1L, 7L, 100L, Query.ALL).get(random.nextInt(5)));
    query = sometimes() ? query.withSince(time - random.nextInt(200)) : query;
    query = sometimes() ? query.withUntil(time - random.nextInt(40)) : query;
    return sometimes() ? query.withContext(1 + random.nextInt(3)) : query;
  }

  private Match match() {
    String regex = REGEXES.get(random.nextInt(REGEXES.size()));
    Match match =
        switch (random.nextInt(8)) {
          case 0 -> Match.regex(regex);
          case 1 -> Match.pattern(literal(3)).withRegex(regex);
          case 2, 3 -> Match.pattern(literal(2), literal(5), literal(50));
          default -> Match.pattern(literal(7));
        };
    match = sometimes() ? match.withAll(literal(2), literal(1)) : match;
    match = sometimes() ? match.withNone(literal(6), literal(8)) : match;
    return sometimes() ? match.ignoringCase() : match;
  }

  private String literal(int longest) {
    return text(1 + random.nextInt(longest));
  }

  private boolean sometimes() {
    return random.nextInt(4) == 0;
  }
}
