package dev.lookback.index;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Texts that are hard on a suffix tree in different ways. Symbols are 0 to 255. */
public enum TextKind {
  ZEROS,
  ONES,
  ONE_LETTER,
  TWO_LETTERS,
  FOUR_LETTERS,
  RUNS,
  PERIODIC,
  FIBONACCI,
  ANY_PERIOD,
  ZIGZAG,
  MIXED_CASE,
  WORDS,
  ALL_BYTES;

  private static final String[] WORD_LIST = {"error ", "Error ", "ERROR ", "disk ", "\n", "é", "7"};

  /** Returns a text of this kind as bytes. */
  public byte[] generate(int length, RandomGenerator random) {
    return bytes(symbols(length, random));
  }

  /** Returns a text of this kind. */
  public long[] symbols(int length, RandomGenerator random) {
    int period = 1 + random.nextInt(90);
    byte[] words = words(this == WORDS ? length : 0, random);
    long[] text = new long[length];
    for (int i = 0; i < length; i++) {
      text[i] =
          switch (this) {
            case ZEROS -> 0;
            case ONES -> 255;
            case ANY_PERIOD -> i < period ? random.nextInt(3) : text[i - period];
            case ZIGZAG -> (i % 2) * 128 + random.nextInt(period);
            case MIXED_CASE -> "aAbB".charAt(random.nextInt(4));
            case WORDS -> words[i] & 0xff;
            case ONE_LETTER -> 'a';
            case TWO_LETTERS -> 255 * random.nextInt(2);
            case FOUR_LETTERS -> "acgt".charAt(random.nextInt(4));
            case RUNS -> i == 0 || random.nextInt(period) == 0 ? random.nextInt(3) : text[i - 1];
            case PERIODIC -> "abcabda".charAt(i % 7);
            case FIBONACCI -> 'a' + fibonacciLetter(i);
            case ALL_BYTES -> random.nextInt(256);
          };
    }
    return text;
  }

  private static byte[] words(int minLength, RandomGenerator random) {
    StringBuilder words = new StringBuilder();
    while (words.length() < minLength) {
      words.append(WORD_LIST[random.nextInt(WORD_LIST.length)]);
    }
    return words.toString().getBytes(UTF_8);
  }

  private static int fibonacciLetter(int index) {
    double golden = (1 + Math.sqrt(5)) / 2;
    return 2 + (int) ((index + 1) * golden) - (int) ((index + 2) * golden);
  }

  /** Returns any kind. */
  public static TextKind any(SplittableRandom random) {
    return values()[random.nextInt(values().length)];
  }

  /** Returns the symbols as bytes. */
  public static byte[] bytes(long[] symbols) {
    byte[] bytes = new byte[symbols.length];
    for (int i = 0; i < symbols.length; i++) {
      bytes[i] = (byte) symbols[i];
    }
    return bytes;
  }

  /** Returns a number from 1 to {@code max}, each order of magnitude as likely as any other. */
  public static int anySize(SplittableRandom random, int max) {
    return (int) Math.min(max, Math.pow(max + 1.0, random.nextDouble()));
  }

  /**
   * Returns a random pattern copied from in or near {@code text[from, to)}, often at one of its
   * ends. Sometimes one symbol is replaced, so that the pattern may not occur.
   */
  public static long[] pattern(long[] text, int from, int to, SplittableRandom random) {
    int length = anySize(random, random.nextInt(4) == 0 ? to - from + 3 : 12);
    int start =
        switch (random.nextInt(4)) {
          case 0 -> from - random.nextInt(3);
          case 1 -> to - length - random.nextInt(3);
          default -> random.nextInt(from, to + 1);
        };
    start = Math.max(0, Math.min(start, text.length - length));
    long[] pattern = Arrays.copyOfRange(text, start, start + length);
    if (random.nextInt(6) == 0) {
      pattern[random.nextInt(length)] = text[random.nextInt(text.length)];
    }
    return pattern;
  }
}
