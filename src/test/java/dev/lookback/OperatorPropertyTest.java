package dev.lookback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexPolicy;
import dev.lookback.index.segment.SegmentPlan;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever the settings and however often it is restored, the operator agrees with a plain scan.
 */
class OperatorPropertyTest {
  private static final int EVENTS = 2500;
  private static final List<Integer> WINDOWS = List.of(1, 7, 100, 1000, 4096, 9001);

  /** The smallest window whose tiered layout has two sizes of segment, and so merges them. */
  private static final int TIERED_WINDOW = 256 << 10;

  /** A step in a test's input that advances the watermark of both inputs to this time. */
  private record Tick(long time) {}

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("lookback.test.seeds", 8));
  }

  static IntStream furtherSeeds() {
    return IntStream.range(8, 40);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("furtherSeeds")
  void bothPropertiesHoldForFurtherSeeds(int seed) throws Exception {
    restoredAndRescaledRunEqualsUninterruptedRunAndPlainScan(seed);
    ruleFiresAsOftenWhereverItArrives(seed);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void restoredAndRescaledRunEqualsUninterruptedRunAndPlainScan(int seed) throws Exception {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    boolean merges = seed % 7 == 3;
    int window = merges ? TIERED_WINDOW : WINDOWS.get(random.nextInt(WINDOWS.size()));
    Framing framing = pick(random, Framing.values());
    Order order = pick(random, Order.values());
    List<Object> events = withTicks(new RandomEvents(random, merges).events(EVENTS), random);
    LookbackSettings.Builder settings =
        LookbackSettings.builder().window(new MemorySize(window)).framing(framing).order(order);

    List<Result<String>> uninterrupted = run(Backend.HEAP, settings, events, List.of(), random);
    settings
        .indexLayout(merges ? IndexLayout.TIERED : pick(random, IndexLayout.values()))
        .indexPolicy(pick(random, IndexPolicy.values()))
        .delay(new MemorySize(pick(random, new Integer[] {0, 40, 1000, 50_000})))
        .indexMemory(new MemorySize(pick(random, new Integer[] {0, 20_000, 150_000, 1 << 26})))
        .indexChunk(new MemorySize(pick(random, new Integer[] {256, 256, 16 << 10})))
        .sliceWork(pick(random, new Integer[] {1, 1, 30_000, 4_000_000}));
    Backend backend = Backend.values()[seed % 2];
    List<Result<String>> restored = run(backend, settings, events, List.of(1, 3, 2), random);

    if (merges) {
      assertThat(SegmentPlan.of(false, window, 0).sizes()).hasSize(2);
      assertThat(uninterrupted)
          .as("the window moves")
          .anyMatch(r -> r instanceof Answer<?> a && a.windowStart() > 0);
    }
    assertThat(uninterrupted)
        .as("an absence is reported")
        .anyMatch(r -> r instanceof Alert<?> a && a.hits().isEmpty());
    for (String key : RandomEvents.KEYS) {
      PlainScan scan = new PlainScan(key, window, framing);
      feed(scan, key, events, order);
      for (boolean answers : List.of(true, false)) {
        List<Result<String>> expected = select(uninterrupted, key, answers);
        assertSame(select(restored, key, answers), expected);
        assertSame(joinedAndWithoutIds(expected), select(scan.results, key, answers));
      }
    }
    assertThat(restored.stream().filter(Alert.class::isInstance).map(a -> ((Alert<?>) a).alertId()))
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void ruleFiresAsOftenWhereverItArrives(int seed) throws Exception {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    RandomEvents events = new RandomEvents(random);
    Rule drawn = events.rule();
    Rule rule =
        new Rule(
            drawn.match(), drawn.threshold(), drawn.within(), null, null, true, drawn.labels());
    Framing framing = pick(random, Framing.values());
    List<String> texts = IntStream.range(0, 60).mapToObj(i -> events.text(i % 23)).toList();

    PlainScan scan = new PlainScan("", Long.MAX_VALUE, framing);
    scan.apply(Command.watch("", 0, "rule", rule));
    IntStream.range(0, 60).forEach(i -> scan.apply(TextRecord.of("", 3L * i, texts.get(i))));
    long expected = scan.results.size() - 1;

    try (Subtasks job = new Subtasks(Backend.HEAP, LookbackSettings.builder().framing(framing))) {
      for (int arrival = 0; arrival <= texts.size(); arrival++) {
        String key = "arrives at " + arrival;
        for (int i = 0; i <= texts.size(); i++) {
          if (i == arrival) {
            job.send(Command.watch(key, 3L * i, "rule", rule));
          }
          if (i < texts.size()) {
            job.send(TextRecord.of(key, 3L * i, texts.get(i)));
          }
        }
        assertThat(job.takeAlerts().stream().mapToLong(Alert::firings).sum())
            .as(key)
            .isEqualTo(expected);
      }
    }
  }

  /**
   * Adds watermarks that make no event late. The last one passes every event, so the end of input
   * raises no absence that would depend on the parallelism.
   */
  private static List<Object> withTicks(List<Object> events, Random random) {
    List<Object> all = new ArrayList<>();
    for (Object event : events) {
      all.add(event);
      if (random.nextInt(30) == 0) {
        all.add(new Tick(timestampOf(event) - RandomEvents.DISORDER));
      }
    }
    all.add(
        new Tick(events.stream().mapToLong(OperatorPropertyTest::timestampOf).max().orElseThrow()));
    return all;
  }

  /**
   * Passes one key's events and the ticks to the plain scan, in the order in which they take
   * effect.
   */
  private static void feed(PlainScan scan, String key, List<Object> events, Order order) {
    List<Object> inEffect = new ArrayList<>(events);
    if (order == Order.EVENT_TIME) {
      inEffect.sort(
          Comparator.comparingLong(OperatorPropertyTest::timestampOf)
              .thenComparing(event -> event instanceof Tick)
              .thenComparing(event -> event instanceof Command));
    }
    for (Object event : inEffect) {
      if (event instanceof Tick tick) {
        scan.passTime(tick.time());
      } else if (keyOf(event).equals(key)) {
        if (order == Order.EVENT_TIME) {
          scan.passTime(timestampOf(event) - 1);
        }
        scan.apply(event);
      }
    }
  }

  private static List<Result<String>> run(
      Backend backend,
      LookbackSettings.Builder settings,
      List<Object> events,
      List<Integer> rescales,
      Random random)
      throws Exception {
    List<Integer> restarts =
        random.ints(0, events.size()).distinct().limit(rescales.size()).sorted().boxed().toList();
    try (Subtasks job = new Subtasks(backend, settings)) {
      for (int i = 0; i < events.size(); i++) {
        if (restarts.contains(i)) {
          job.restart(rescales.get(restarts.indexOf(i)), random.nextBoolean());
        }
        if (events.get(i) instanceof Tick tick) {
          job.watermark(tick.time());
          job.passProcessingTime(random.nextInt(300));
        } else {
          job.send(events.get(i));
        }
      }
      job.endInput();
      return job.take();
    }
  }

  /**
   * Returns either the answers of a key or its other results. They are compared separately, because
   * alerts and acknowledgements may overtake a delayed answer, while answers keep their order.
   */
  private static List<Result<String>> select(
      List<Result<String>> all, String key, boolean answers) {
    return all.stream().filter(r -> key.equals(r.key()) && r instanceof Answer == answers).toList();
  }

  /**
   * Joins the parts of each answer and blanks the alert ids, to match what the plain scan produces.
   */
  private static List<Result<String>> joinedAndWithoutIds(List<Result<String>> results) {
    List<Result<String>> plain = new ArrayList<>();
    List<Hit> hits = new ArrayList<>();
    for (Result<String> result : results) {
      if (result instanceof Answer<String> a) {
        hits.addAll(a.hits());
        if (!a.more()) {
          plain.add(
              new Answer<>(
                  a.key(),
                  a.id(),
                  a.windowStart(),
                  a.windowEnd(),
                  a.windowStartTimestamp(),
                  a.count(),
                  a.truncated(),
                  false,
                  hits,
                  a.windowEndTimestamp(),
                  a.upTo(),
                  a.breakdown()));
          hits.clear();
        }
      } else if (result instanceof Alert<String> a) {
        plain.add(
            new Alert<>(
                a.key(),
                a.id(),
                "",
                a.timestamp(),
                a.firings(),
                a.lookback(),
                a.windowStartTimestamp(),
                a.labels(),
                a.hits()));
      } else {
        plain.add(result);
      }
    }
    return plain;
  }

  /** Shows the first difference, not two lists of thousands. */
  private static void assertSame(List<Result<String>> actual, List<Result<String>> expected) {
    for (int i = 0; i < Math.min(actual.size(), expected.size()); i++) {
      assertThat(actual.get(i)).isEqualTo(expected.get(i));
      if (actual.get(i) instanceof Answer<?> answer) {
        assertThat(answer.windowEndTimestamp())
            .isEqualTo(((Answer<?>) expected.get(i)).windowEndTimestamp());
      }
    }
    assertThat(actual.size()).isEqualTo(expected.size());
  }

  private static <T> T pick(Random random, T[] values) {
    return values[random.nextInt(values.length)];
  }

  private static long timestampOf(Object event) {
    if (event instanceof Tick tick) {
      return tick.time();
    }
    return event instanceof Command<?> c ? c.timestamp() : ((TextRecord<?>) event).timestamp();
  }

  private static Object keyOf(Object event) {
    return event instanceof Command<?> c ? c.key() : ((TextRecord<?>) event).key();
  }
}
