package dev.lookback.index.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Random;

/** Kinds of text that are hard for a suffix tree in different ways. */
enum TextShape {
  ZEROS,
  ONES,
  EXTREME_BYTES,
  ALL_BYTES,
  FIBONACCI,
  PERIODIC,
  RUNS,
  ZIGZAG,
  MIXED_CASE,
  WORDS;

  private static final String[] WORD_LIST = {"error ", "Error ", "ERROR ", "disk ", "\n", "é", "7"};

  byte[] generate(int length, Random random) {
    byte[] text = new byte[length];
    int period = 1 + random.nextInt(90);
    for (int i = 0; i < length; i++) {
      int symbol =
          switch (this) {
            case ZEROS, WORDS -> 0;
            case ONES -> 0xFF;
            case EXTREME_BYTES -> -random.nextInt(2);
            case ALL_BYTES -> random.nextInt(256);
            case FIBONACCI -> 'a' + (int) (golden(i + 2) - golden(i + 1));
            case PERIODIC -> i < period ? random.nextInt(3) : text[i - period];
            case RUNS -> i > 0 && random.nextInt(period) > 0 ? text[i - 1] : random.nextInt(3);
            case ZIGZAG -> (i % 2) * 128 + random.nextInt(period);
            case MIXED_CASE -> "aAbB".charAt(random.nextInt(4));
          };
      text[i] = (byte) symbol;
    }
    return this == WORDS ? words(length, random) : text;
  }

  private static long golden(int multiple) {
    return (long) (multiple * (1 + Math.sqrt(5)) / 2);
  }

  private static byte[] words(int length, Random random) {
    StringBuilder words = new StringBuilder();
    while (words.length() < length) {
      words.append(WORD_LIST[random.nextInt(WORD_LIST.length)]);
    }
    return Arrays.copyOf(words.toString().getBytes(UTF_8), length);
  }
}
