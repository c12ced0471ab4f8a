package dev.lookback.match.message;

import java.util.ArrayList;
import java.util.List;

/** Cuts a long list into parts that each fit a message, holding only one part at a time. */
public final class MessageSplitter<T> {
  /** Receives the parts in order. */
  public interface Sink<T> {
    void accept(List<T> part, boolean more);
  }

  private final Sink<T> sink;
  private List<T> part = new ArrayList<>();
  private long partBytes;

  public MessageSplitter(Sink<T> sink) {
    this.sink = sink;
  }

  /** Keeps room in the first part for something else. That part may then get no item. */
  public void reserve(long bytes) {
    partBytes += bytes;
  }

  /**
   * Adds an item that takes this many bytes as JSON, first sending the current part if it is full.
   */
  public void add(T item, long bytes) {
    if (partBytes > 0 && partBytes + bytes > MessageSize.LIST_BYTES) {
      sink.accept(part, true);
      part = new ArrayList<>();
      partBytes = 0;
    }
    part.add(item);
    partBytes += bytes;
  }

  /** Sends the last part, even if it is empty. */
  public void finish() {
    sink.accept(part, false);
  }
}
