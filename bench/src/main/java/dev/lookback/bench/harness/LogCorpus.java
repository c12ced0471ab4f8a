package dev.lookback.bench.harness;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The files {@code logs/*.log}, mixed and repeated to make an endless stream. Their lines are
 * interleaved, each file at its own even pace, as a tenant with several services sends them. Real
 * logs do not repeat exactly, so each pass after the first applies its own permutation to the ten
 * digits.
 */
public final class LogCorpus {
  private final byte[] text;

  /** Where each line begins, and at the end the length of the text. */
  private final int[] lineStarts;

  private LogCorpus(byte[] text) {
    this.text = text;
    this.lineStarts = lineStarts(text);
  }

  /** Reads the corpus from a data folder. */
  public static LogCorpus load(Path data) throws IOException {
    record Line(double place, byte[] file, int from, int to) {}
    List<Line> lines = new ArrayList<>();
    try (Stream<Path> files = Files.list(data.resolve("logs"))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".log")).sorted().toList()) {
        byte[] bytes = Files.readAllBytes(file);
        int[] starts = lineStarts(bytes);
        for (int i = 1; i < starts.length && bytes.length > 0; i++) {
          lines.add(new Line((double) i / starts.length, bytes, starts[i - 1], starts[i]));
        }
      }
    }
    lines.sort(Comparator.comparingDouble(Line::place));
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (Line line : lines) {
      joined.write(line.file, line.from, line.to - line.from);
      if (line.file[line.to - 1] != '\n') {
        joined.write('\n');
      }
    }
    if (joined.size() == 0) {
      throw new IOException("no text in " + data.resolve("logs/*.log"));
    }
    return new LogCorpus(joined.toByteArray());
  }

  /** Returns where each line of a text begins, followed by the length of the text. */
  public static int[] lineStarts(byte[] text) {
    IntStream.Builder starts = IntStream.builder().add(0);
    for (int i = 1; i < text.length; i++) {
      if (text[i - 1] == '\n') {
        starts.add(i);
      }
    }
    return starts.add(text.length).build().toArray();
  }

  /** Returns the number of lines in one pass. */
  public int lineCount() {
    return lineStarts.length - 1;
  }

  /** Returns about how many lines it takes to make the given number of bytes. */
  public long linesIn(long bytes) {
    return bytes * lineCount() / text.length;
  }

  /** Returns the stream's first {@code length} bytes. */
  public byte[] bytes(int length) {
    byte[] stream = new byte[length];
    for (long start = 0; start < length; start += text.length) {
      byte[] digits = digitsOf(start / text.length);
      for (int i = 0; i < Math.min(text.length, length - start); i++) {
        stream[(int) start + i] = vary(text[i], digits);
      }
    }
    return stream;
  }

  /** Returns a cursor over the stream's lines from the given one on, counted from 0. */
  public Lines linesFrom(long line) {
    return new Lines(line);
  }

  private static byte[] digitsOf(long pass) {
    List<Integer> order = new ArrayList<>(List.of(0, 1, 2, 3, 4, 5, 6, 7, 8, 9));
    if (pass > 0) {
      Collections.shuffle(order, new Random(pass));
    }
    byte[] digits = new byte[order.size()];
    for (int i = 0; i < digits.length; i++) {
      digits[i] = (byte) ('0' + order.get(i));
    }
    return digits;
  }

  private static byte vary(byte symbol, byte[] digits) {
    return symbol >= '0' && symbol <= '9' ? digits[symbol - '0'] : symbol;
  }

  /** An endless cursor over lines. */
  public final class Lines {
    private long pass;
    private int line;
    private byte[] digits;

    private Lines(long first) {
      pass = first / lineCount();
      line = (int) (first % lineCount());
      digits = digitsOf(pass);
    }

    /** Returns the next line, without its line feed. */
    public byte[] next() {
      if (line == lineCount()) {
        line = 0;
        digits = digitsOf(++pass);
      }
      int start = lineStarts[line++];
      int end = lineStarts[line];
      byte[] bytes = Arrays.copyOfRange(text, start, text[end - 1] == '\n' ? end - 1 : end);
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] = vary(bytes[i], digits);
      }
      return bytes;
    }
  }
}
