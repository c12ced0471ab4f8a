package dev.lookback.jobs.serve.embedded;

import dev.lookback.event.TextRecord;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Follows whichever file has a name, as {@code tail -F} does. The name is the key of its records.
 */
final class FollowedFile implements Closeable {
  private final String name;
  private final FollowSetup setup;
  private final LiveClock clock;
  private final List<byte[]> texts = new ArrayList<>();
  private @Nullable OpenLog current;

  /** The file that had the name before. Its writer may go on for a moment after the rotation. */
  private @Nullable OpenLog rotated;

  private long rotatedAt;
  private long writtenAt;
  private boolean isFirstLook = true;
  private boolean hasCaughtUp;
  private boolean hasMore;
  private String problem = "";

  FollowedFile(String name, FollowSetup setup) {
    this.name = name;
    this.setup = setup;
    clock = new LiveClock(name, setup);
  }

  /** Returns the next records, if any. A file that cannot be read is reported, and tried again. */
  List<TextRecord<String>> poll() {
    boolean isReplaced = read();
    isFirstLook = false;
    List<TextRecord<String>> records =
        texts.isEmpty()
            ? List.of()
            : clock.stamp(texts, hasCaughtUp ? System.currentTimeMillis() : writtenAt, hasCaughtUp);
    texts.clear();
    if (isReplaced) {
      hasMore = true;
      clock.restart();
    }
    hasCaughtUp |= !hasMore;
    return records;
  }

  /** Returns whether the latest poll has left text unread. */
  boolean hasMore() {
    return hasMore;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(current, rotated);
  }

  /** Reads on, and returns whether another file has taken the name. */
  private boolean read() {
    IOException fault = null;
    boolean isReplaced = false;
    try {
      hasMore = readRotated() || (current != null && current.read());
    } catch (IOException e) {
      hasMore = false;
      fault = e;
    }
    try {
      isReplaced = !hasMore && openIfReplaced();
    } catch (IOException e) {
      fault = e;
    }
    report(fault == null ? "" : reasonOf(fault));
    return isReplaced;
  }

  private boolean readRotated() throws IOException {
    if (rotated == null) {
      return false;
    }
    try {
      if (rotated.read()) {
        return true;
      }
    } catch (IOException e) {
      setup.messages().accept(name + ": its former file is given up: " + reasonOf(e));
      rotated.close();
      rotated = null;
      return false;
    }
    if (System.nanoTime() - rotatedAt > OpenLog.LINE_PATIENCE.toNanos()
        && rotated.isQuietFor(OpenLog.LINE_PATIENCE)) {
      rotated.finish();
      rotated.close();
      rotated = null;
    }
    return false;
  }

  private boolean openIfReplaced() throws IOException {
    BasicFileAttributes file = Files.readAttributes(Path.of(name), BasicFileAttributes.class);
    if (current != null && Objects.equals(current.identity, file.fileKey())) {
      return false;
    }
    if (!file.isRegularFile()) {
      throw new IOException("is not a plain file");
    }
    OpenLog next =
        new OpenLog(
            name,
            file.fileKey(),
            isFirstLook ? setup.window().getBytes() : Long.MAX_VALUE,
            setup,
            texts::add);
    writtenAt = file.lastModifiedTime().toMillis();
    if (current != null) {
      setup.messages().accept(name + ": was replaced; following the new file");
      current.finish();
      if (rotated != null) {
        rotated.finish();
        rotated.close();
      }
      rotated = current;
      rotatedAt = System.nanoTime();
    }
    current = next;
    return true;
  }

  private void report(String reason) {
    if (!reason.isEmpty() && !reason.equals(problem)) {
      setup.messages().accept(name + ": " + reason + "; waiting for that to change");
    }
    problem = reason;
  }

  private static String reasonOf(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file";
    }
    return cause instanceof AccessDeniedException
        ? "cannot be opened for reading"
        : String.valueOf(cause.getMessage());
  }
}
