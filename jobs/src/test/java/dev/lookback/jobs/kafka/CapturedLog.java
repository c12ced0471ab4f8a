package dev.lookback.jobs.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.apache.commons.io.output.TeeOutputStream;

/** What the job logs while this is open. The tests' Flink runs in this JVM. */
final class CapturedLog implements AutoCloseable {
  private final PrintStream original = System.err;
  private final ByteArrayOutputStream copy = new ByteArrayOutputStream();

  CapturedLog() {
    System.setErr(new PrintStream(new TeeOutputStream(original, copy), true, UTF_8));
  }

  List<String> linesWith(String text) {
    return copy.toString(UTF_8).lines().filter(line -> line.contains(text)).toList();
  }

  @Override
  public void close() {
    System.setErr(original);
  }
}
