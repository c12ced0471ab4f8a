package dev.lookback.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.kafka.TestTopics;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.util.Arrays;

/** A command line that runs in a thread of this process until it is closed. */
public class RunningCommand implements AutoCloseable {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final Thread thread;

  public RunningCommand(Object... args) {
    Console console = new Console(InputStream.nullInputStream(), out, err, false, false);
    thread =
        new Thread(
            () ->
                Main.run(console, Arrays.stream(args).map(String::valueOf).toArray(String[]::new)));
    thread.start();
  }

  public String out() {
    return out.toString(UTF_8);
  }

  public String err() {
    return err.toString(UTF_8);
  }

  public void awaitMessage(String text) {
    TestTopics.await().until(() -> err().contains(text) || !thread.isAlive());
    assertThat(err()).contains(text);
  }

  @Override
  public void close() throws InterruptedException {
    thread.interrupt();
    thread.join(60_000);
    assertThat(thread.isAlive()).as("the command has ended").isFalse();
  }
}
