package dev.lookback.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.jobs.cli.Console;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;

/**
 * The exit status and output of one run of the command line in this process. Bytes of standard
 * output that are not UTF-8 are preserved, as {@link LosslessUtf8} describes.
 */
public record CliRun(int status, String out, String err) {
  public static CliRun of(Object... args) {
    return withInput("", args);
  }

  public static CliRun withInput(String input, Object... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console =
        new Console(new ByteArrayInputStream(LosslessUtf8.encode(input)), out, err, false, false);
    int status = Main.run(console, Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
    return new CliRun(status, LosslessUtf8.decode(out.toByteArray()), err.toString(UTF_8));
  }

  public List<String> lines() {
    return out.lines().toList();
  }
}
