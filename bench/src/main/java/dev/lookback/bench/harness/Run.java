package dev.lookback.bench.harness;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * What an experiment reads and where it reports.
 *
 * @param data the folder that holds {@code logs/}, {@code text/} and {@code patterns/}
 * @param output the folder for plots
 * @param options the {@code -o name=value} pairs of the command line
 */
public record Run(Path data, Path output, Map<String, String> options) {
  /** Prints a {@code name value} line to standard output, which carries nothing else. */
  public void figure(String name, double value) {
    System.out.println(name + " " + rounded(value));
  }

  /** Prints a supporting measurement, such as one side of a ratio, to standard error. */
  public void detail(String name, double value, String unit) {
    System.err.println("  " + name + " " + rounded(value) + " " + unit);
  }

  /** Returns the value of a numeric {@code -o} option, or the default if it was not given. */
  public long option(String name, long byDefault) {
    String value = options.get(name);
    return value == null ? byDefault : Long.parseLong(value);
  }

  /** Writes a plot into the output folder. */
  public void plot(String fileName, Plot plot) throws IOException {
    Files.createDirectories(output);
    System.err.println("  wrote " + Files.writeString(output.resolve(fileName), plot.toSvg()));
  }

  /** Ends the benchmark if an answer is not the expected one. */
  public static void checkAnswer(String what, Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new IllegalStateException(what + ": expected " + expected + " but got " + actual);
    }
  }

  static String rounded(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
