package dev.lookback.match.rule;

import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.pattern.CompiledMatch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Rules by id, with the matchers that find which of them a record matches.
 *
 * <p>Rebuilding one large automaton for each new rule would be too slow. Instead, new rules wait
 * until the next record and then get a small matcher of their own. Matchers of similar size are
 * merged, like the carries of a binary counter, so adding n rules costs O(n log n) even if records
 * arrive between them. Each matcher makes its own pass over a record; once those passes have cost
 * as much as a rebuild, all matchers are merged into one.
 */
public final class RuleSet {
  /**
   * About how many bytes of text are scanned in the time it takes to build one byte of a matcher.
   */
  private static final int SCANS_PER_BUILD = 4;

  private final RecordMatcherPool pool;
  private final Map<String, Rule> rules = new HashMap<>();
  private final Map<Match, Set<String>> idsByMatch = new HashMap<>();

  /** The matchers, largest first. They may still hold the matches of removed rules. */
  private final List<RecordMatcher> matchers = new ArrayList<>();

  /** The matches of new rules that are in no matcher yet. */
  private Set<Match> waiting = new HashSet<>();

  /** Whether a matcher may still hold a match that no rule uses. */
  private boolean holdsRemoved;

  /**
   * The bytes scanned since the last full rebuild while there were several matchers or unused
   * matches.
   */
  private long wastedBytes;

  private long ramBytesUsed;
  private long compiledBytes;

  /** Starts with rules that have been checked. */
  public RuleSet(RecordMatcherPool pool, Map<String, Rule> initial) {
    this.pool = pool;
    initial.forEach(this::put);
  }

  Map<String, Rule> rules() {
    return Collections.unmodifiableMap(rules);
  }

  @Nullable Rule get(String id) {
    return rules.get(id);
  }

  boolean isEmpty() {
    return rules.isEmpty();
  }

  void put(String id, Rule rule) {
    remove(id);
    rules.put(id, rule);
    ramBytesUsed += ramBytesOf(id, rule);
    compiledBytes += compiledBytesOf(id, rule);
    idsByMatch.computeIfAbsent(rule.match(), match -> new HashSet<>(2)).add(id);
    if (matchers.stream().noneMatch(matcher -> matcher.matches().contains(rule.match()))) {
      waiting.add(rule.match());
    }
  }

  void remove(String id) {
    Rule rule = rules.remove(id);
    if (rule == null) {
      return;
    }
    ramBytesUsed -= ramBytesOf(id, rule);
    compiledBytes -= compiledBytesOf(id, rule);
    Set<String> ids = Objects.requireNonNull(idsByMatch.get(rule.match()));
    ids.remove(id);
    if (ids.isEmpty()) {
      idsByMatch.remove(rule.match());
      holdsRemoved |= !waiting.remove(rule.match());
    }
    if (rules.isEmpty()) {
      close();
    }
  }

  /**
   * Brings the matchers up to date with the rules, and returns how many bytes before a record they
   * need to see.
   */
  int prepare() {
    if (!waiting.isEmpty()) {
      buildMatcher(false);
    } else if (wastedBytes > 0 && wastedBytes > SCANS_PER_BUILD * matchers.get(0).ramBytesUsed()) {
      buildMatcher(true);
    }
    int reach = 0;
    for (RecordMatcher matcher : matchers) {
      reach = Math.max(reach, matcher.reach());
    }
    return reach;
  }

  /**
   * After {@link #prepare}, reports the id of each rule that the record matches.
   *
   * @param allows is asked, with a rule's id, before work that can make the rule too costly
   */
  void evaluate(
      ArrivingRecord record,
      BiConsumer<String, Matched> matched,
      BiPredicate<String, Long> allows) {
    RecordMatcher.Listener listener =
        new RecordMatcher.Listener() {
          @Override
          public void matched(Match match, Matched how) {
            idsByMatch.getOrDefault(match, Set.of()).forEach(id -> matched.accept(id, how));
          }

          @Override
          public boolean allows(Match match, long units) {
            boolean isNeeded = false;
            for (String id : idsByMatch.getOrDefault(match, Set.of())) {
              isNeeded |= allows.test(id, units);
            }
            return isNeeded;
          }
        };
    for (RecordMatcher matcher : matchers) {
      matcher.evaluate(record, listener);
    }
    if (holdsRemoved || matchers.size() > 1) {
      wastedBytes += (long) matchers.size() * record.text().length();
    }
  }

  /** Returns the heap that the rules take, without the matchers, which the pool counts. */
  long ramBytesUsed() {
    return ramBytesUsed;
  }

  /**
   * Estimates the heap that the rules and their matchers would take after {@link #put} of this
   * rule. The estimate depends only on the rules, so a limit on it rejects the same rules no matter
   * which matchers have been built or are shared with other keys.
   */
  long compiledBytesWith(String id, Rule rule) {
    Rule replaced = rules.get(id);
    return compiledBytes
        + compiledBytesOf(id, rule)
        - (replaced == null ? 0 : compiledBytesOf(id, replaced));
  }

  /** Gives the matchers back to the pool. */
  void close() {
    matchers.forEach(pool::release);
    matchers.clear();
    holdsRemoved = false;
    wastedBytes = 0;
  }

  /**
   * Builds one matcher from the waiting matches and the existing matchers that are not much larger,
   * or from all matchers if {@code ofAll} is set.
   */
  private void buildMatcher(boolean ofAll) {
    Set<Match> matches = waiting;
    waiting = new HashSet<>();
    while (!matchers.isEmpty()
        && (ofAll || matchers.get(matchers.size() - 1).matches().size() <= 2 * matches.size())) {
      RecordMatcher merged = matchers.remove(matchers.size() - 1);
      merged.matches().stream().filter(idsByMatch::containsKey).forEach(matches::add);
      pool.release(merged);
    }
    if (matchers.isEmpty()) {
      holdsRemoved = false;
      wastedBytes = 0;
    }
    matchers.add(pool.acquire(matches));
  }

  static long compiledBytesOf(String id, Rule rule) {
    return ramBytesOf(id, rule) + CompiledMatch.estimateBytes(rule.match());
  }

  private static long ramBytesOf(String id, Rule rule) {
    Match match = rule.match();
    int literals = match.patterns().size() + match.all().size() + match.none().size();
    return 600
        + id.length()
        + 48L * literals
        + CompiledMatch.patternBytes(match)
        + 120L * rule.labels().size()
        + rule.groupBy().stream().mapToLong(name -> 60 + name.length()).sum()
        + MessageSize.of(rule.labels());
  }
}
