package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexPolicy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A filter never loses a hit: across chunk borders, in any case folding, and after a restore. */
class ChunkFilterPropertyTest {
  /** Each string holds the spellings of one letter. They have from one to four bytes. */
  private static final List<String> LETTERS =
      List.of(
          "kK\u212A",
          "sSſ",
          "iI",
          "éÉ",
          "σΣς",
          "aA",
          "bB",
          "cC",
          "dD",
          "xX",
          "\uD801\uDC00\uD801\uDC28",
          "1",
          "@",
          "`",
          " ");

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("lookback.test.seeds", 6));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyPieceOfTheTextIsFoundInAnySpelling(int seed) throws Exception {
    Random random = new Random(seed);
    Framing framing = Framing.values()[seed % 2];
    LookbackSettings.Builder settings =
        LookbackSettings.builder()
            .framing(framing)
            .indexChunk(new MemorySize(seed % 3 == 0 ? 256 : 1024))
            .indexMemory(MemorySize.ZERO)
            .indexPolicy(IndexPolicy.ADAPTIVE);
    PlainScan scan = new PlainScan(KEY, Long.MAX_VALUE, framing);
    List<int[]> records = new ArrayList<>();
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 0; i < 30; i++) {
        records.add(random.ints(20 + random.nextInt(600), 0, LETTERS.size()).toArray());
        // Some chunks must be pure ASCII, for which the filter asks fewer grams.
        TextRecord<String> record =
            TextRecord.of(KEY, i, spell(records.get(i), i % 10 < 5, new Random(i)));
        job.send(record);
        scan.apply(record);
      }
      job.restart(2);
      for (int i = 0; i < 400; i++) {
        int number = random.nextInt(records.size());
        int[] letters = records.get(number);
        int length = Math.min(letters.length, 3 + random.nextInt(i % 8 == 0 ? 400 : 12));
        int from = random.nextInt(letters.length - length + 1);
        Match piece =
            Match.pattern(
                spell(Arrays.copyOfRange(letters, from, from + length), number % 10 < 5, random));
        Command<String> query = Command.query(KEY, 99, "q", Query.of(piece.ignoringCase()));
        job.send(query);
        scan.apply(query);
        Answer<?> answer = (Answer<?>) job.take().get(0);
        assertThat(answer).isEqualTo(scan.results.get(i));

        Hit hit = answer.hits().get(0);
        assertThat(
                job.ask(
                        Query.of(
                            hit.record().substring(hit.record().offsetByCodePoints(0, i % 10))))
                    .count())
            .isPositive();
      }
      assertThat(job.metric("bytesSkipped")).isGreaterThan(job.metric("bytesScanned") / 8);
    }
  }

  private static String spell(int[] letters, boolean isAscii, Random random) {
    StringBuilder text = new StringBuilder();
    for (int letter : letters) {
      int[] spellings =
          LETTERS.get(letter).codePoints().filter(c -> !isAscii || c < 0x80).toArray();
      text.appendCodePoint(
          spellings.length == 0 ? '?' : spellings[random.nextInt(spellings.length)]);
    }
    return text.toString();
  }
}
