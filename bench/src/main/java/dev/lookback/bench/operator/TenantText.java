package dev.lookback.bench.operator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.bench.harness.Run;
import dev.lookback.bench.peer.LineScan;
import dev.lookback.event.Answer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** One key's latest lines, kept outside the job for the scans that time and check it. */
final class TenantText {
  private record Line(long timestamp, long start) {}

  private final int window;
  private final StringBuilder text = new StringBuilder();
  private final Deque<Line> lines = new ArrayDeque<>();
  private long length;

  TenantText(int window) {
    this.window = window;
  }

  long length() {
    return length;
  }

  /** Appends a line. Timestamps must ascend. */
  void append(long timestamp, byte[] line) {
    lines.add(new Line(timestamp, length));
    text.append(new String(line, ISO_8859_1)).append('\n');
    length += line.length + 1;
    if (text.length() > window + window / 4) {
      text.delete(0, text.length() - window);
      while (lines.size() > 1 && lines.element().start() < length - window - window / 8) {
        lines.remove();
      }
    }
  }

  /** Returns the timestamp from which the lines make up the last twentieth of the window. */
  long lastTwentieth() {
    return lines.stream()
        .filter(line -> line.start() >= length - window / 20)
        .findFirst()
        .orElse(lines.getLast())
        .timestamp();
  }

  /** Returns a scan of the window as it is now. */
  LineScan scan() {
    long windowStart = Math.max(0, length - window);
    long[] timestamps = lines.stream().mapToLong(Line::timestamp).toArray();
    int[] starts =
        lines.stream().mapToInt(line -> (int) Math.max(0, line.start() - windowStart)).toArray();
    String inWindow = text.substring(text.length() - (int) (length - windowStart));
    return new LineScan(
        inWindow,
        since -> {
          int found = Arrays.binarySearch(timestamps, since);
          int line = found >= 0 ? found : -found - 1;
          return line == 0 ? 0 : line == starts.length ? inWindow.length() : starts[line];
        });
  }

  /** Ends the benchmark unless an answer has the scan's count and lines. */
  static void check(LineScan.Found expected, Answer<String> answer) {
    Run.checkAnswer("count of query " + answer.id(), expected.count(), answer.count());
    Run.checkAnswer("hits of query " + answer.id(), expected.lines().size(), answer.hits().size());
    for (int i = 0; i < answer.hits().size(); i++) {
      String line = new String(expected.lines().get(i).getBytes(ISO_8859_1), UTF_8);
      // A hit shows only a part of a long line.
      Run.checkAnswer(
          "a line of query " + answer.id(), true, line.contains(answer.hits().get(i).record()));
    }
  }
}
