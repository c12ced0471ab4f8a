package dev.lookback.state.subtask;

import dev.lookback.event.Framing;
import dev.lookback.state.StateKind;
import dev.lookback.state.value.SubtaskHeader;
import java.util.List;
import java.util.Locale;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.runtime.execution.SuppressRestartsException;

/**
 * The state that belongs to a subtask and not to any key. It is union state, so on restore each
 * subtask combines what all subtasks had stored.
 */
public final class SubtaskState {

  private final ListState<SubtaskHeader> header;
  private final ListState<List<Long>> sharedRuleSets;
  private final Framing framing;
  private final SharedRules sharedRules;
  private final long restoredWatermark;
  private final long restoredForgottenThrough;
  private long lastEventTime = Long.MIN_VALUE;

  /** The latest time at which a key that had raised alerts was forgotten. */
  private long forgottenThrough = Long.MIN_VALUE;

  /** Restores the state, and refuses one that was written under another framing. */
  public SubtaskState(OperatorStateStore store, Framing framing, SharedRules sharedRules)
      throws Exception {
    this.framing = framing;
    this.sharedRules = sharedRules;
    header = union(store, StateKind.SUBTASK);
    sharedRuleSets = union(store, StateKind.SHARED_RULE_SETS);
    long leastWatermark = Long.MAX_VALUE;
    for (SubtaskHeader restored : header.get()) {
      if (restored.framing() != framing) {
        throw new SuppressRestartsException(
            new IllegalConfigurationException(
                "lookback.framing is %s, but the state was written with %s. Offsets depend on it:"
                    + " set it back, or start without the state.",
                framing.name().toLowerCase(Locale.ROOT),
                restored.framing().name().toLowerCase(Locale.ROOT)));
      }
      sawEvent(restored.lastEventTime());
      forgotKeyAt(restored.forgottenThrough());
      leastWatermark = Math.min(leastWatermark, restored.watermark());
    }
    // A drain leaves the watermark at Long.MAX_VALUE. Ignore that value, or a job that resumes from
    // such a savepoint would treat every event as late.
    restoredWatermark = leastWatermark == Long.MAX_VALUE ? Long.MIN_VALUE : leastWatermark;
    // A new event can seem on time and yet be behind its key's past only if that key's subtask was
    // ahead of the restored watermark.
    restoredForgottenThrough =
        forgottenThrough > restoredWatermark ? forgottenThrough : Long.MIN_VALUE;
    sharedRuleSets.get().forEach(sharedRules::learn);
  }

  /**
   * Returns the lowest watermark of any subtask in the restored snapshot. It is stored here because
   * Flink does not restore watermarks.
   */
  public long restoredWatermark() {
    return restoredWatermark;
  }

  /** Takes note of an event's timestamp. */
  public void sawEvent(long timestamp) {
    lastEventTime = Math.max(lastEventTime, timestamp);
  }

  /** Returns the greatest timestamp so far, which is where time stops when the input ends. */
  public long lastEventTime() {
    return lastEventTime;
  }

  /** Notes that a key was forgotten at {@code time}, which must not be ahead of the watermark. */
  public void forgotKeyAt(long time) {
    forgottenThrough = Math.max(forgottenThrough, time);
  }

  /**
   * Returns the creation time for a key whose first event has this timestamp. If the key raised
   * alerts before and was forgotten, the result is later than its previous creation time, so that
   * alert ids do not repeat. For an event that is not behind the watermark, it is the event's
   * timestamp.
   *
   * @param now the timestamp, or the watermark if the event is behind it. Keys that were forgotten
   *     after that time, while the event waited, do not count.
   */
  public long creationTimeFor(long timestamp, long now) {
    return Math.max(timestamp, Math.min(forgottenThrough, Math.max(now, restoredForgottenThrough)));
  }

  /** Writes the state. The rule sets are the same everywhere, so only one subtask writes them. */
  public void snapshot(long watermark, boolean firstSubtask) throws Exception {
    header.update(List.of(new SubtaskHeader(framing, lastEventTime, forgottenThrough, watermark)));
    sharedRuleSets.update(firstSubtask ? sharedRules.knownSets() : List.of());
  }

  static <T> ListState<T> union(OperatorStateStore store, StateKind<T> kind) throws Exception {
    return store.getUnionListState(new ListStateDescriptor<>(kind.name(), kind.serializer()));
  }
}
