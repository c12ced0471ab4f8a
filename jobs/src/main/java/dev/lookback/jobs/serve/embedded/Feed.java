package dev.lookback.jobs.serve.embedded;

import dev.lookback.event.TextRecord;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** A source of text for the embedded job. One thread polls it. */
public interface Feed extends Closeable {
  /** Returns the next records, which may be none. */
  List<TextRecord<String>> poll();

  /** Returns whether the latest poll has left text unread. */
  boolean hasMore();

  /** Returns how long after its own time a record may appear. */
  Duration disorder();

  @Override
  default void close() throws IOException {}
}
