package dev.lookback.index.engine;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Texts that are hard on a suffix tree in different ways. Symbols are 0 to 255. */
public enum TextKind {
  ONE_LETTER,
  TWO_LETTERS,
  FOUR_LETTERS,
  RUNS,
  PERIODIC,
  FIBONACCI,
  ALL_BYTES;

  /** Returns a text of this kind. */
  public long[] symbols(int length, SplittableRandom random) {
    long[] text = new long[length];
    for (int i = 0; i < length; i++) {
      text[i] =
          switch (this) {
            case ONE_LETTER -> 'a';
            case TWO_LETTERS -> 255 * random.nextInt(2);
            case FOUR_LETTERS -> "acgt".charAt(random.nextInt(4));
            case RUNS -> i == 0 || random.nextInt(40) == 0 ? random.nextInt(3) : text[i - 1];
            case PERIODIC -> "abcabda".charAt(i % 7);
            case FIBONACCI -> 'a' + fibonacciLetter(i);
            case ALL_BYTES -> random.nextInt(256);
          };
    }
    return text;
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

  /** Returns a pattern from in or just left of {@code text[from, to)}, at times with a flaw. */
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
