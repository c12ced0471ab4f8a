package dev.lookback;

import dev.lookback.event.TextRecord;
import java.util.Random;

/** Seeded lines of exactly 100 bytes with their newline, each with a number of its own. */
final class LogLines {
  static final int BYTES = 100;

  private final Random random = new Random(1);
  private int next;

  /** Returns what only the line with this number holds. */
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
