package dev.lookback.jobs.serve.job;

import java.util.List;

/**
 * The way into a running job. Its results come back through a {@link ReplyRouter}. Both methods are
 * thread-safe, and throw a {@link Refusal} if the job cannot be reached in time.
 */
public interface JobLink {
  /** Sends a command, and returns the {@code source} that a rejection of it will name. */
  String send(JobCommand command) throws InterruptedException;

  /** Appends records to a key's text, at the present time, and returns once they are taken. */
  void append(String key, List<byte[]> records) throws InterruptedException;
}
