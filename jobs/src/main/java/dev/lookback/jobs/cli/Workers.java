package dev.lookback.jobs.cli;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.flink.util.ShutdownHookUtil;
import org.slf4j.helpers.NOPLogger;

/**
 * The threads of a command that runs until it is interrupted. The first of them that fails ends the
 * command with its error. Ctrl-C ends it too, after giving it time to close what it has opened.
 */
public final class Workers implements AutoCloseable {
  private static final long PATIENCE_SECONDS = 10;

  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Void> end = new CompletableFuture<>();
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread hook =
      ShutdownHookUtil.addShutdownHook(this::onSignal, "workers", NOPLogger.NOP_LOGGER);

  /** Work that ends when its thread is interrupted. */
  public interface Task {
    /** Does the work. */
    void run() throws Exception;
  }

  /** Runs the task in a thread of its own. */
  public void start(String name, Task task) {
    Thread thread =
        new Thread(
            () -> {
              try {
                task.run();
              } catch (Exception | Error e) {
                // This has no effect once the command is ending, when each task fails by design.
                end.completeExceptionally(e);
              }
            },
            "lookback-" + name);
    thread.setDaemon(true);
    threads.add(thread);
    thread.start();
  }

  /** Waits for Ctrl-C or an interrupt, and throws if a task fails first. */
  public void awaitEnd() throws ExecutionException {
    await(end);
  }

  /** Waits as {@link #awaitEnd} does, but also for the event. Returns whether to go on. */
  public boolean await(CompletableFuture<?> event) throws ExecutionException {
    try {
      CompletableFuture.anyOf(end, event).get();
    } catch (InterruptedException e) {
      end.complete(null);
    }
    return !end.isDone();
  }

  /** Interrupts the tasks, and waits a while for them to end. */
  @Override
  public void close() {
    end.complete(null);
    threads.forEach(Thread::interrupt);
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    try {
      for (Thread thread : threads) {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    closed.countDown();
    ShutdownHookUtil.removeShutdownHook(hook, "workers", NOPLogger.NOP_LOGGER);
  }

  private void onSignal() throws InterruptedException {
    end.complete(null);
    closed.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
  }
}
