package dev.lookback.state.value;

import dev.lookback.event.Origin;
import org.jspecify.annotations.Nullable;

/**
 * Something that a key has yet to do, because earlier work of the key is still under way. It
 * carries what it would have seen had it not waited, so waiting changes no result.
 */
public sealed interface Waiting {
  /** Returns Flink's timestamp for the results, or null if they have none. */
  @Nullable Long stamp();

  /**
   * A record or a command.
   *
   * @param now the event's timestamp, or the watermark if the event is behind it
   * @param watermark the watermark when the event was to take effect
   */
  record Event(KeyEvent event, long now, long watermark, @Nullable Long stamp) implements Waiting {}

  /** Event time has reached {@code time}, so the key's deadlines up to then are due. */
  record Time(long time, long watermark) implements Waiting {
    @Override
    public Long stamp() {
      return time;
    }
  }

  /** The rejection of a record, which keeps its place among the key's results. */
  record Refusal(String reason, Origin origin, @Nullable Long stamp) implements Waiting {}

  /**
   * A query that has taken effect and is to be answered now.
   *
   * @param partsSent how many parts of its answer have been sent. A restored query starts over, and
   *     leaves those out.
   */
  record DueQuery(DelayedQuery query, long partsSent, @Nullable Long stamp) implements Waiting {}
}
