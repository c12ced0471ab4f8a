package dev.lookback.index.search;

import static dev.lookback.index.Internals.segmentsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.IndexPolicy;
import dev.lookback.index.SymbolScan;
import dev.lookback.index.TextKind;
import dev.lookback.index.cost.CappedBudget;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.scan.Spellings;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.Contexts;
import dev.lookback.index.segment.IndexValidator;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.segment.TinyTiers;
import dev.lookback.index.text.StrictText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compares searches with a plain scan while several keys share one build context, through growth,
 * restores, refused leases and evictions.
 */
class IndexedStreamPropertyTest {
  private static final int STEPS = 150;

  private SplittableRandom random;
  private BuildContext context;
  private int window;
  private int delay;
  private SegmentPlan plan;
  private IndexPolicy policy;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("lookback.test.seeds", 100));
  }

  static IntStream furtherSeeds() {
    return IntStream.range(100, 350);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("furtherSeeds")
  void doesSoForFurtherSeeds(int seed) {
    answersAsAPlainScanDoes(seed);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void answersAsAPlainScanDoes(int seed) {
    random = new SplittableRandom(seed);
    window = seed % 50 == 0 ? 150_000 : TextKind.anySize(random, 6000);
    delay = random.nextBoolean() ? 0 : TextKind.anySize(random, Math.min(6000, 3 * window));
    plan =
        switch (random.nextInt(5)) {
          case 0, 1 -> SegmentPlan.of(true, window, delay);
          case 2 -> SegmentPlan.of(false, window, delay);
          default -> TinyTiers.forWindow(window, random);
        };
    policy = random.nextInt(4) == 0 ? IndexPolicy.ADAPTIVE : IndexPolicy.EAGER;
    boolean scarce = random.nextInt(3) == 0;
    CappedBudget budget =
        new CappedBudget(scarce ? TextKind.anySize(random, 60 * window) + 9000 : Long.MAX_VALUE);
    context = Contexts.of(budget, seed, random.nextBoolean() ? 1 : Long.MAX_VALUE);
    List<Key> keys = List.of(new Key(), new Key());
    for (int step = 0; step < STEPS; step++) {
      keys.forEach(key -> key.text.readable = false);
      if (scarce && random.nextInt(4) == 0) {
        budget.evictAny(random);
      }
      keys.get(random.nextInt(keys.size())).act(!scarce && policy == IndexPolicy.EAGER);
      assertThat(context.stats().unindexedBytes())
          .isEqualTo(keys.stream().mapToLong(Key::unindexed).sum());
    }
    keys.forEach(key -> key.index.close());
    assertThat(budget.leased).isZero();
    assertThat(context.stats().unindexedBytes()).isZero();
  }

  private final class Key {
    final long[] symbols = TextKind.any(random).symbols(4 * (window + delay) + 50, random);
    final long base = random.nextBoolean() ? 0 : (1L << random.nextInt(31, 41)) - window;
    final StrictText text =
        new StrictText(
            TextKind.bytes(symbols), base, TextKind.anySize(random, window) + window / 99);
    final IndexValidator validator = new IndexValidator(at -> symbols[(int) (at - base)]);
    IndexedStream index = open();

    IndexedStream open() {
      return new IndexedStream(
          plan, policy == IndexPolicy.EAGER, context, text, text.retainedFrom, text.length);
    }

    void act(boolean buildsAll) {
      text.readable = true;
      boolean caughtUp = false;
      switch (random.nextInt(30)) {
        case 0 -> {
          index.close();
          index = open();
        }
        case 1 -> {
          text.retainedFrom = random.nextLong(text.retainedFrom, text.length + 1);
          text.retainedFrom = random.nextBoolean() ? text.retainedFrom : text.length;
          index.advance(text.retainedFrom, text.length);
        }
        case 2 -> index.workForSearches();
        case 3, 4 -> index.work(TextKind.anySize(random, 50 * window));
        case 5 -> {
          assertThat(index.work(Long.MAX_VALUE)).isFalse();
          caughtUp = buildsAll;
        }
        default -> grow();
      }
      search();
      validator.validate(segmentsOf(index), caughtUp);
    }

    void grow() {
      int most = random.nextInt(20) == 0 ? 2 * window : (window + delay) / 4 + 1;
      text.grow(Math.min(text.remaining(), TextKind.anySize(random, most)), window + delay);
      index.advance(text.retainedFrom, text.length);
    }

    void search() {
      long from = text.retainedFrom;
      long to = text.length;
      if (random.nextBoolean()) {
        to = random.nextLong(from, to + 1);
        from = random.nextBoolean() ? from : random.nextLong(from, to + 1);
      }
      List<long[]> literals = new ArrayList<>();
      List<Occurrence> expected = new ArrayList<>();
      for (int i = random.nextBoolean() ? 1 : 3; i > 0; i--) {
        long[] literal = TextKind.pattern(symbols, (int) (from - base), (int) (to - base), random);
        if (literal.length < 3000 && literals.stream().noneMatch(l -> Arrays.equals(l, literal))) {
          literals.add(literal);
          for (long offset : SymbolScan.find(symbols, base, from, to, literal)) {
            expected.add(new Occurrence(offset, literal.length));
          }
        }
      }
      expected.sort(
          Comparator.comparingLong(Occurrence::offset).thenComparingInt(Occurrence::length));
      List<Needle> needles =
          literals.stream().<Needle>map(l -> new ExactNeedle(TextKind.bytes(l))).toList();
      Needle needle = needles.size() == 1 ? needles.get(0) : new AnyOf(needles);
      compare(index.find(needle, from, to), expected);
    }

    void compare(Occurrences occurrences, List<Occurrence> expected) {
      if (random.nextBoolean()) {
        assertThat(occurrences.count()).isEqualTo(expected.size());
      }
      int limit = random.nextBoolean() ? Integer.MAX_VALUE : TextKind.anySize(random, 200);
      List<Occurrence> visited = new ArrayList<>();
      Occurrences.Visitor visitor =
          (offset, length) -> visited.add(new Occurrence(offset, length)) && visited.size() < limit;
      if (random.nextBoolean()) {
        occurrences.oldestFirst(visitor);
      } else {
        occurrences.newestFirst(visitor);
        Collections.reverse(expected);
      }
      assertThat(visited).isEqualTo(expected.subList(0, Math.min(limit, expected.size())));
      assertThat(occurrences.count()).isEqualTo(expected.size());
    }

    long unindexed() {
      long unindexed = text.length - text.retainedFrom;
      for (Segment segment : segmentsOf(index).segments()) {
        unindexed -= segment.end() - Math.max(segment.start(), text.retainedFrom);
      }
      return unindexed;
    }
  }

  private record Occurrence(long offset, int length) {}

  /** A needle with occurrences of several lengths. */
  private record AnyOf(List<Needle> needles) implements Needle {
    @Override
    public List<Spellings> spellings() {
      return needles.stream().flatMap(needle -> needle.spellings().stream()).toList();
    }

    @Override
    public int maxLength() {
      return needles.stream().mapToInt(Needle::maxLength).max().orElse(0);
    }

    @Override
    public void scan(byte[] text, int from, int to, Sink sink) {
      needles.forEach(needle -> needle.scan(text, from, to, sink));
    }
  }
}
