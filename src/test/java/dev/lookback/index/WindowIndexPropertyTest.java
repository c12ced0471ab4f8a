package dev.lookback.index;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.segment.IndexValidator;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.segment.TinyTiers;
import dev.lookback.index.standalone.StandaloneIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compares the public indexes with a plain scan, over random windows and delays, both layouts, both
 * policies, both symbol types, and both whole and streamed patterns.
 */
class WindowIndexPropertyTest {
  private static final int STEPS = 200;
  private static final long[] EXTREME_SYMBOLS = {0, -1, Long.MIN_VALUE, Long.MAX_VALUE, 1L << 32};

  private SplittableRandom random;
  private IndexSettings settings;
  private boolean wide;

  /** If not null, the plan to use instead of the one that the settings would give. */
  private SegmentPlan tinyTiers;

  private long[] text;
  private long base;
  private int length;
  private WindowIndex index;

  /** The number of text and pattern symbols so far, which is what the delay is measured in. */
  private long clock;

  private final List<Asked> asked = new ArrayList<>();

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("lookback.test.seeds", 400));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void answersAsAPlainScanDoes(int seed) {
    random = new SplittableRandom(seed);
    int size = seed % 40 < 2 ? 1 : TextKind.anySize(random, 1500) + seed % 3 * 16;
    int window = random.nextBoolean() ? Integer.highestOneBit(size) : size;
    settings =
        new IndexSettings(
            window,
            random.nextInt(3) == 0 ? 0 : TextKind.anySize(random, 4 * window),
            random.nextInt(3) == 0 ? IndexLayout.TIERED : IndexLayout.PAPER,
            random.nextInt(8) == 0 ? IndexPolicy.ADAPTIVE : IndexPolicy.EAGER);
    boolean tiny = settings.layout() == IndexLayout.TIERED && random.nextInt(3) > 0;
    tinyTiers = tiny ? TinyTiers.forWindow(window, random) : null;
    wide = seed % 2 == 0;
    text = TextKind.any(random).symbols(5 * window + 200, random);
    if (wide) {
      Arrays.setAll(text, i -> widen(text[i]));
    }
    base = random.nextBoolean() ? 0 : (1L << random.nextInt(31, 41)) - random.nextInt(2 * window);
    restore();
    IndexValidator validator = new IndexValidator(offset -> text[(int) (offset - base)]);
    boolean complete = settings.policy() == IndexPolicy.EAGER;
    for (int step = 0; step < STEPS; step++) {
      switch (random.nextInt(8)) {
        case 0, 1, 2 -> append();
        case 3 -> askWhole();
        default -> askStreamed();
      }
      if (random.nextInt(150) == 0) {
        collect(true);
        restore();
        complete = false;
      }
      validator.validate(index.standalone, complete && base == 0);
    }
    collect(true);
  }

  private static long widen(long symbol) {
    return symbol % 3 == 0
        ? EXTREME_SYMBOLS[(int) symbol % EXTREME_SYMBOLS.length] ^ (symbol / 15 << 40)
        : symbol * 0x9E3779B97F4A7C15L;
  }

  private int windowStart() {
    return Math.max(0, length - settings.window());
  }

  private void restore() {
    long[] window = Arrays.copyOfRange(text, windowStart(), length);
    if (index instanceof SymbolWindowIndex symbols) {
      assertThat(symbols.windowText()).isEqualTo(window);
    } else if (index instanceof SlidingWindowIndex bytes) {
      assertThat(bytes.windowText()).isEqualTo(TextKind.bytes(window));
    }
    if (tinyTiers != null) {
      Object symbols = wide ? window : TextKind.bytes(window);
      StandaloneIndex standalone =
          new StandaloneIndex(
              tinyTiers,
              settings.policy() == IndexPolicy.EAGER,
              settings.window(),
              SegmentPlan.usableDelay(settings.window(), settings.delay()),
              base + windowStart(),
              symbols);
      index =
          wide
              ? new SymbolWindowIndex(settings, standalone)
              : new SlidingWindowIndex(settings, standalone);
      return;
    }
    index =
        wide
            ? SymbolWindowIndex.restore(settings, base + windowStart(), window)
            : SlidingWindowIndex.restore(settings, base + windowStart(), TextKind.bytes(window));
  }

  private void append() {
    int most = random.nextInt(30) == 0 ? 2 * settings.window() : settings.window() / 5 + 3;
    int end = Math.min(text.length, length + TextKind.anySize(random, most));
    boolean singly = random.nextBoolean();
    while (length < end) {
      int count = singly ? 1 : end - length;
      if (index instanceof SlidingWindowIndex bytes) {
        if (singly) {
          bytes.append((byte) text[length]);
        } else {
          bytes.append(TextKind.bytes(Arrays.copyOfRange(text, length, end)));
        }
      } else if (singly) {
        ((SymbolWindowIndex) index).append(text[length]);
      } else {
        ((SymbolWindowIndex) index).append(text, length, count);
      }
      length += count;
      passed(count);
    }
    assertThat(index.windowStart()).isEqualTo(base + windowStart());
    assertThat(index.windowEnd()).isEqualTo(base + length);
  }

  private long[] scan(long[] pattern) {
    return SymbolScan.find(text, base, base + windowStart(), base + length, pattern);
  }

  private void askWhole() {
    long[] pattern = TextKind.pattern(text, windowStart(), length, random);
    long[] expected = scan(pattern);
    if (index instanceof SlidingWindowIndex bytes) {
      int limit = TextKind.anySize(random, 100);
      assertThat(bytes.find(TextKind.bytes(pattern))).isEqualTo(expected);
      assertThat(bytes.count(TextKind.bytes(pattern))).isEqualTo(expected.length);
      assertThat(bytes.newest(TextKind.bytes(pattern), limit))
          .isEqualTo(
              Arrays.copyOfRange(expected, Math.max(0, expected.length - limit), expected.length));
    } else {
      assertThat(((SymbolWindowIndex) index).find(pattern)).isEqualTo(expected);
      assertThat(((SymbolWindowIndex) index).count(pattern)).isEqualTo(expected.length);
    }
    passed(2L * pattern.length);
  }

  private void askStreamed() {
    long[] pattern = TextKind.pattern(text, windowStart(), length, random);
    StreamedQuery query = index.openQuery();
    for (long symbol : pattern) {
      query.feed(wide || random.nextBoolean() ? symbol : (byte) symbol);
      passed(1);
    }
    query.close();
    asked.add(new Asked(query, clock, base + length, scan(pattern)));
    passed(0);
  }

  private void passed(long symbols) {
    clock += symbols;
    for (Asked waiting : asked) {
      if (!waiting.query.isAnswered()) {
        assertThat(clock - waiting.at).as("symbols waited").isLessThan(settings.delay());
      }
    }
    if (random.nextInt(20) == 0) {
      collect(false);
    }
  }

  /**
   * Checks the answered queries, and with {@code waitingToo} the waiting ones as well. This happens
   * some time after they were asked, to test that an answer survives changes to the index.
   */
  private void collect(boolean waitingToo) {
    asked.removeIf(
        one -> {
          if (!waitingToo && !one.query.isAnswered()) {
            return false;
          }
          assertThat(SymbolScan.sorted(one.query.occurrences())).isEqualTo(one.expected);
          assertThat(one.query.windowEnd()).isEqualTo(one.windowEnd);
          return true;
        });
  }

  private record Asked(StreamedQuery query, long at, long windowEnd, long[] expected) {}
}
