package dev.lookback.jobs.serve.embedded;

import dev.lookback.event.Alert;
import dev.lookback.jobs.alerts.AlertQueue;
import dev.lookback.jobs.cli.ScratchFolder;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ResultReader;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The embedded job's alerts for one receiver. They wait in a temporary file, so that an outage of
 * any length neither fills the heap nor holds up the job.
 */
public final class SpooledAlerts implements AlertQueue {
  private static final long WAIT_MILLIS = 200;

  private final ScratchFolder scratch = new ScratchFolder();
  private final RandomAccessFile file;
  private long head;
  private long end;
  private boolean isClosed;

  /** Creates an empty queue. */
  public SpooledAlerts() throws IOException {
    file = new RandomAccessFile(scratch.path().resolve("alerts").toFile(), "rw");
  }

  /** Appends an alert. If the disk is full it throws, which ends the job. */
  public synchronized void add(Alert<String> alert) {
    if (isClosed) {
      return;
    }
    byte[] json = JsonWriter.result(alert);
    try {
      file.seek(end);
      file.write(
          ByteBuffer.allocate(Integer.BYTES + json.length).putInt(json.length).put(json).array());
      end = file.getFilePointer();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot keep an alert for delivery", e);
    }
    notifyAll();
  }

  @Override
  @SuppressWarnings("WaitNotInLoop") // The caller asks again.
  public synchronized @Nullable Alert<String> peek() throws IOException, InterruptedException {
    if (head == end) {
      wait(WAIT_MILLIS);
      return null;
    }
    file.seek(head);
    byte[] json = new byte[file.readInt()];
    file.readFully(json);
    return (Alert<String>) ResultReader.read(json);
  }

  @Override
  public synchronized void remove() throws IOException {
    file.seek(head);
    head += Integer.BYTES + file.readInt();
    if (head == end) {
      head = 0;
      end = 0;
      file.setLength(0);
    }
  }

  /** There is no topic for rejections, so the delivery's own message is the only record. */
  @Override
  public void recordRefusal(String reason) {}

  @Override
  public void pause(Duration time) throws InterruptedException {
    Thread.sleep(time.toMillis());
  }

  @Override
  public synchronized void close() throws IOException {
    isClosed = true;
    try (scratch) {
      file.close();
    }
  }
}
