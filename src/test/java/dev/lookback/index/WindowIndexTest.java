package dev.lookback.index;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import dev.lookback.event.TextRecord;
import dev.lookback.index.segment.IndexValidator;
import org.junit.jupiter.api.Test;

/** Tests the examples in the documentation, and the errors that a caller's mistakes cause. */
class WindowIndexTest {
  private static final IndexSettings DELAYED =
      IndexSettings.of(1 << 10).withLayout(IndexLayout.PAPER).withDelay(64);

  @Test
  void findsBytes() {
    SlidingWindowIndex index = new SlidingWindowIndex(16 << 20);
    index.append("Failed password for root\n");
    index.append("Failed password for admin\n");
    assertThat(index.count("password")).isEqualTo(2);
    assertThat(index.find("password")).containsExactly(7, 32);
    assertThat(index.newest("password", 1)).containsExactly(32);
  }

  @Test
  void halfASurrogatePairIsNoQuestionMark() {
    SlidingWindowIndex index = new SlidingWindowIndex(100);
    index.append("a?b\uD83Dc");
    assertThat(index.find("?")).containsExactly(1);
    assertThat(index.find("\uD83D")).containsExactly(3);
    assertThat(index.count("a\uDE00")).isZero();
    assertThat(index.newest("a\uDE00", 1)).isEmpty();
    assertThat(index.windowText()).isEqualTo(TextRecord.of("", 0, "a?b\uD83Dc").text());
  }

  @Test
  void findsSymbols() {
    SymbolWindowIndex index = new SymbolWindowIndex(1_000_000);
    index.append(new long[] {401, 401, 200, 401, 200});
    assertThat(index.find(401, 200)).containsExactly(1, 3);
  }

  @Test
  void aDelayedQueryIsAnsweredForTheWindowItWasAskedOf() {
    SlidingWindowIndex index = new SlidingWindowIndex(DELAYED);
    index.append("ok, ok");
    StreamedQuery query = index.openQuery();
    query.feed('o').feed('k').close();
    assertThat(query.isAnswered()).isFalse();

    index.append(", ok".repeat(1000));
    assertThat(query.isAnswered()).isTrue();
    assertThat(SymbolScan.sorted(query.occurrences())).containsExactly(0, 4);
    assertThat(query.windowStart()).isZero();
    assertThat(query.windowEnd()).isEqualTo(6);
  }

  @Test
  void aLongPatternIsAnsweredAtOnceAndAShortOneOnFlush() {
    SlidingWindowIndex index = new SlidingWindowIndex(DELAYED);
    index.append("a".repeat(20));
    StreamedQuery quarterOfDelay = ask(index, "a".repeat(16));
    StreamedQuery longer = ask(index, "a".repeat(17));
    assertThat(longer.isAnswered()).isTrue();
    assertThat(quarterOfDelay.isAnswered()).isFalse();

    index.flush();
    assertThat(quarterOfDelay.isAnswered()).isTrue();
    assertThat(SymbolScan.sorted(quarterOfDelay.occurrences())).containsExactly(0, 1, 2, 3, 4);
  }

  @Test
  void aRestoredIndexAnswersAtOnceAndCatchesUp() {
    byte[] text = "abc".repeat(300).getBytes(UTF_8);
    long start = (1L << 32) - 100;
    SlidingWindowIndex index = SlidingWindowIndex.restore(DELAYED, start, text);
    assertThat(index.newest("abc", 1)).containsExactly(start + 897);
    index.catchUp();
    new IndexValidator(offset -> text[(int) (offset - start)]).validate(index.standalone, true);
  }

  @Test
  void anOpenQueryInterruptsTheText() {
    SlidingWindowIndex index = new SlidingWindowIndex(8);
    StreamedQuery query = index.openQuery().feed('a');
    assertThatIllegalStateException().isThrownBy(() -> index.append("a"));
    assertThatIllegalStateException().isThrownBy(() -> index.count("a"));
    assertThatIllegalStateException().isThrownBy(index::openQuery);
    assertThatIllegalStateException().isThrownBy(query::occurrences).withMessageContaining("open");
    query.close();
    query.close();
    assertThatIllegalStateException().isThrownBy(() -> query.feed('a'));
    index.append("a");
    assertThat(query.occurrences().hasNext()).isFalse();
  }

  @Test
  void refusesBadPatterns() {
    SlidingWindowIndex index = new SlidingWindowIndex(8);
    assertThatIllegalArgumentException().isThrownBy(() -> index.find(""));
    assertThatIllegalArgumentException().isThrownBy(() -> new SymbolWindowIndex(8).find());
    assertThatIllegalArgumentException().isThrownBy(() -> index.newest("a", 0));
    StreamedQuery query = index.openQuery();
    assertThatIllegalArgumentException().isThrownBy(() -> query.feed('Ω'));
    query.close();
    assertThatIllegalStateException().isThrownBy(query::occurrences).withMessageContaining("empty");
  }

  @Test
  void refusesBadSettingsAndText() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> IndexSettings.of(0))
        .withMessageContaining("window");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DELAYED.withDelay(-1))
        .withMessageContaining("delay");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new SymbolWindowIndex(IndexSettings.of(1 << 28).withLayout(IndexLayout.PAPER)))
        .withMessageContaining("paper layout");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SlidingWindowIndex.restore(IndexSettings.of(1), 0, new byte[2]))
        .withMessageContaining("exceeds the window");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SlidingWindowIndex.restore(DELAYED, -1, new byte[0]))
        .withMessageContaining("windowStart");
    assertThatIndexOutOfBoundsException()
        .isThrownBy(() -> new SlidingWindowIndex(8).append(new byte[2], 1, 2));
  }

  @Test
  void takesTheLargestSettings() {
    for (IndexLayout layout : IndexLayout.values()) {
      int window = layout == IndexLayout.PAPER ? 1 << 29 : IndexSettings.MAX_WINDOW;
      SlidingWindowIndex index =
          new SlidingWindowIndex(
              new IndexSettings(window, Long.MAX_VALUE, layout, IndexPolicy.EAGER));
      index.append("abab");
      assertThat(SymbolScan.sorted(ask(index, "ab").occurrences())).containsExactly(0, 2);
      assertThat(index.ramBytesUsed()).isLessThan(1 << 20);
    }
  }

  private static StreamedQuery ask(WindowIndex index, String pattern) {
    try (StreamedQuery query = index.openQuery()) {
      pattern.chars().forEach(query::feed);
      return query;
    }
  }
}
