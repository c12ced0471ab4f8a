package dev.lookback.jobs.file;

import dev.lookback.jobs.cli.Console;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Supplier;

/** Shows a line of progress on the terminal. It appears only if the work takes a while. */
public final class ProgressLine implements AutoCloseable {
  private static final long PATIENCE_MILLIS = 1500;
  private static final long PERIOD_MILLIS = 200;

  private final Console console;
  private final Timer timer = new Timer("progress", true);
  private Supplier<String> activity = () -> "starting Flink";

  /** Starts the timer that shows the line. */
  public ProgressLine(Console console) {
    this.console = console;
    TimerTask refresh =
        new TimerTask() {
          @Override
          public void run() {
            refresh();
          }
        };
    timer.schedule(refresh, PATIENCE_MILLIS, PERIOD_MILLIS);
  }

  /** Sets the supplier of the line's text. The timer's thread calls it at each refresh. */
  public synchronized void show(Supplier<String> activity) {
    this.activity = activity;
  }

  @Override
  public synchronized void close() {
    timer.cancel();
    activity = () -> "";
    refresh();
  }

  private synchronized void refresh() {
    console.status(activity.get());
  }
}
