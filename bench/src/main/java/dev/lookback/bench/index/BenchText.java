package dev.lookback.bench.index;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookback.bench.harness.LogCorpus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** The kinds of text that the index is measured on. */
public enum BenchText {
  LOGS,
  ENGLISH,
  DNA,
  ONE_LETTER;

  /** The length of a record in the texts that have no lines. */
  private static final int RECORD_WITHOUT_LINES = 128;

  /**
   * Returns the name of a figure with this text's name appended. Figures on logs are the headline
   * figures, and keep the plain name.
   */
  String figure(String name) {
    return this == LOGS ? name : name + "_" + name().toLowerCase(Locale.ROOT);
  }

  /** Returns the first {@code length} bytes of a stream of this kind. */
  Feed feed(Path data, int length) throws IOException {
    byte[] bytes =
        switch (this) {
          case LOGS -> LogCorpus.load(data).bytes(length);
          case ENGLISH -> imitate(data.resolve("text/rebar-sherlock.txt"), 5, length);
          case DNA -> imitate(data.resolve("text/ecoli_AP009048_100k.txt"), 5, length);
          case ONE_LETTER -> "a".repeat(length).getBytes(ISO_8859_1);
        };
    if (this == LOGS || this == ENGLISH) {
      return new Feed(bytes, LogCorpus.lineStarts(bytes));
    }
    IntStream starts = IntStream.iterate(0, at -> at < length, at -> at + RECORD_WITHOUT_LINES);
    return new Feed(bytes, IntStream.concat(starts, IntStream.of(length)).toArray());
  }

  /**
   * Generates text that resembles a sample file. The samples are far shorter than a window, and
   * repeating one would be unrealistic. So each byte is drawn from those that follow the same
   * {@code order} bytes somewhere in the sample.
   */
  private static byte[] imitate(Path file, int order, int length) throws IOException {
    String sample = Files.readString(file, ISO_8859_1).strip();
    String circle = sample + sample.substring(0, order);
    Map<String, List<Integer>> placesOfContext = new HashMap<>();
    List<List<Integer>> alike = new ArrayList<>();
    for (int at = 0; at < sample.length(); at++) {
      List<Integer> places =
          placesOfContext.computeIfAbsent(circle.substring(at, at + order), k -> new ArrayList<>());
      places.add(at);
      alike.add(places);
    }
    Random random = new Random(order);
    byte[] text = Arrays.copyOf(sample.substring(0, order).getBytes(ISO_8859_1), length);
    int at = 0;
    for (int i = order; i < length; i++) {
      at = alike.get(at).get(random.nextInt(alike.get(at).size()));
      text[i] = (byte) circle.charAt(at + order);
      at = (at + 1) % sample.length();
    }
    return text;
  }
}
