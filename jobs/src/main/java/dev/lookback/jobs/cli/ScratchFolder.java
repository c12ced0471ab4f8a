package dev.lookback.jobs.cli;

import dev.lookback.jobs.input.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.apache.flink.util.ShutdownHookUtil;
import org.slf4j.helpers.NOPLogger;

/** A private temporary folder, removed when it is closed or the process is told to end. */
public final class ScratchFolder implements AutoCloseable {
  private static final int REMOVAL_ATTEMPTS = 20;

  private final Path path;
  private final Thread hook;

  /** Makes the folder. */
  public ScratchFolder() {
    try {
      path = Files.createTempDirectory("lookback-");
    } catch (IOException e) {
      throw new BadInputException(
          "cannot write to " + System.getProperty("java.io.tmpdir") + "; set TMPDIR to a folder");
    }
    hook = ShutdownHookUtil.addShutdownHook(this::remove, "scratch", NOPLogger.NOP_LOGGER);
  }

  /** Returns the folder. */
  public Path path() {
    return path;
  }

  @Override
  public void close() {
    remove();
    ShutdownHookUtil.removeShutdownHook(hook, "scratch", NOPLogger.NOP_LOGGER);
  }

  /**
   * Deletes the folder. It takes several attempts, because after a signal Flink's tasks are still
   * creating files in it.
   */
  private void remove() {
    for (int attempt = 0; attempt < REMOVAL_ATTEMPTS && Files.exists(path); attempt++) {
      FileUtils.deleteQuietly(path.toFile());
    }
  }
}
