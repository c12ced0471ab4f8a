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
   * @param allKeysThrough the number of the last command for all keys that comes before the event
   */
  record Event(KeyEvent event, long now, long watermark, long allKeysThrough, @Nullable Long stamp)
      implements Waiting {}

  /** Event time has reached {@code time}, so the key's deadlines up to then are due. */
  record Time(long time, long watermark) implements Waiting {
    @Override
    public Long stamp() {
      return time;
    }
  }

  /** The command for all keys with this number. */
  record AllKeys(long number, long watermark, @Nullable Long stamp) implements Waiting {}

  /** The rejection of a record, which keeps its place among the key's results. */
  record Refusal(String reason, Origin origin, @Nullable Long stamp) implements Waiting {}

  /**
   * A query that has taken effect and is to be answered now.
   *
   * @param partsSent how many parts of its answer have been sent. A restored query starts over, and
   *     leaves those out.
   * @param allKeysNumber its number if it is a command for all keys, and otherwise 0
   */
  record DueQuery(DelayedQuery query, long partsSent, long allKeysNumber, @Nullable Long stamp)
      implements Waiting {}
}
