package dev.lookback.bench.operator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Patterns;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The input of a benchmark job: the lines of the corpus, distributed over keys, with queries among
 * them. A record's key and text and the query after it depend only on the record's number. So a
 * restored job and the check of its answers see the same stream.
 */
final class Workload {
  /** A query's time range reaches back this many records of all keys. */
  private static final int SINCE_RECORDS = 200_000;

  /**
   * Each pattern is drawn from one of the latest this many records. Its query goes to that record's
   * key.
   */
  private static final int RECENT_RECORDS = 300_000;

  private final LogCorpus corpus;
  private final String[] keys;
  private final boolean skewed;
  private final long recordsPerQuery;
  private final long firstQueryAt;
  private @Nullable Vocabulary vocabulary;

  /**
   * Creates a workload.
   *
   * @param skewed if true, the n-th key gets about 1/n as many records as the first; if false, all
   *     keys get about the same number
   */
  Workload(LogCorpus corpus, int keys, boolean skewed, long recordsPerQuery, long firstQueryAt) {
    this.corpus = corpus;
    this.keys = IntStream.range(0, keys).mapToObj(Workload::keyName).toArray(String[]::new);
    this.skewed = skewed;
    this.recordsPerQuery = recordsPerQuery;
    this.firstQueryAt = firstQueryAt;
  }

  /** Makes the queries those of every {@link QueryKind} in turn, instead of counts of literals. */
  Workload askingEveryKind(Vocabulary words) {
    vocabulary = words;
    return this;
  }

  QueryKind kindAfter(long record) {
    QueryKind[] kinds = QueryKind.values();
    return kinds[(int) (record / recordsPerQuery % kinds.length)];
  }

  static String keyName(int rank) {
    return "tenant-" + rank;
  }

  LogCorpus.Lines linesFrom(long record) {
    return corpus.linesFrom(record);
  }

  String keyOf(long record) {
    double draw = new SplittableRandom(record).nextDouble();
    return keys[skewed ? (int) Math.pow(keys.length + 1.0, draw) - 1 : (int) (draw * keys.length)];
  }

  /** Returns the query that follows a record, if one does. Its id is the record's number. */
  @Nullable Command<String> queryAfter(long record) {
    if (record < firstQueryAt || (record + 1) % recordsPerQuery != 0) {
      return null;
    }
    SplittableRandom random = new SplittableRandom(~record);
    long[] source = {0};
    Supplier<byte[]> recentLine =
        () -> {
          source[0] = record - random.nextLong(Math.min(record + 1, RECENT_RECORDS));
          return corpus.linesFrom(source[0]).next();
        };
    byte[] line = recentLine.get();
    while (line.length < Patterns.SHORTEST) {
      line = recentLine.get();
    }
    Query query =
        vocabulary == null
            ? Query.of(
                    Match.pattern(List.of(Literal.of(Patterns.draw(line, 0, line.length, random)))))
                .withLimit(0)
            : vocabulary.query(
                kindAfter(record),
                record / recordsPerQuery / QueryKind.values().length,
                () -> new String(recentLine.get(), ISO_8859_1),
                record - SINCE_RECORDS);
    return Command.query(keyOf(source[0]), record, Long.toString(record), query);
  }

  static byte[] patternOf(Command<String> query) {
    return ((Query) query.request()).match().patterns().get(0).bytes();
  }

  /**
   * Checks each answer against a scan of the window that the answer names. Fails if there are no
   * answers.
   */
  void check(Collection<Answer<String>> answers, long window) {
    Run.checkAnswer("there are answers to check", true, !answers.isEmpty());
    Map<String, Replay> replays = new HashMap<>();
    answers.stream()
        .sorted(Comparator.comparingLong(Answer::windowEnd))
        .forEach(a -> replays.computeIfAbsent(a.key(), key -> new Replay(window)).due.add(a));
    LogCorpus.Lines lines = linesFrom(0);
    for (long record = 0; !replays.isEmpty(); record++) {
      byte[] line = lines.next();
      Replay replay = replays.get(keyOf(record));
      if (replay != null && replay.checkThenAppend(record, line)) {
        replays.remove(keyOf(record));
      }
    }
  }

  /**
   * Rebuilds one key's stream, and checks each of its answers when the stream is as long as the
   * answer says.
   */
  private final class Replay {
    final Deque<Answer<String>> due = new ArrayDeque<>();
    private final TenantText text;

    Replay(long window) {
      text = new TenantText((int) window);
    }

    /** Returns whether all the key's answers have been checked. */
    boolean checkThenAppend(long timestamp, byte[] line) {
      while (!due.isEmpty() && due.element().windowEnd() <= text.length()) {
        Answer<String> answer = due.remove();
        Command<String> query = Objects.requireNonNull(queryAfter(Long.parseLong(answer.id())));
        Run.checkAnswer("window of query " + answer.id(), text.length(), answer.windowEnd());
        TenantText.check(text.scan().answer((Query) query.request()), answer);
      }
      text.append(timestamp, line);
      return due.isEmpty();
    }
  }
}
