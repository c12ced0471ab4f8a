package dev.lookback;

import dev.lookback.event.TextRecord;
import java.util.Random;

/**
 * Generates reproducible log lines, each with a unique number and exactly 100 bytes long with its
 * newline.
 */
final class LogLines {
  static final int BYTES = 100;

  private final Random random = new Random(1);
  private int next;

  /** Returns a string that occurs only in the line with this number. */
  static String markOf(int number) {
    return "request=%08d ".formatted(number);
  }

  void send(Subtasks job, String key, int count) throws Exception {
    for (int i = 0; i < count; i++, next++) {
      StringBuilder line = new StringBuilder("INFO ").append(markOf(next));
      while (line.length() < BYTES - 1) {
        line.append((char) ('a' + random.nextInt(6)));
      }
      job.send(TextRecord.of(key, next, line.toString()));
    }
  }
}
