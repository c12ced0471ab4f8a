package dev.lookback.stream;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.state.StreamKind;
import dev.lookback.state.StreamType;
import dev.lookback.state.value.NumberedCommand;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/**
 * Puts the commands for all keys into one order and numbers them, before they are broadcast. It
 * runs as a single subtask. In event-time order a command waits here until the watermark reaches it
 * or the stream turns idle. A query with {@code atEnd} waits until the input has ended.
 */
@SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
public final class AllKeysSequencer extends AbstractStreamOperator<Object>
    implements OneInputStreamOperator<AllKeysCommand, Object> {
  private static final long serialVersionUID = 1L;
  private static final long NUMBERS_PER_MILLISECOND = 100_000;

  private final boolean inEventTime;

  /** The commands that wait, by the watermark that releases them. */
  private transient NavigableMap<Long, List<AllKeysCommand>> waiting;

  private transient ListState<AllKeysCommand> waitingState;
  private transient ListState<Long> numberState;
  private transient long lastNumber;
  private transient long watermark;
  private transient boolean isIdle;

  public AllKeysSequencer(boolean inEventTime) {
    this.inEventTime = inEventTime;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    OperatorStateStore store = context.getOperatorStateStore();
    TypeInformation<AllKeysCommand> type =
        new StreamType<>(StreamKind.ALL_KEYS_COMMANDS, Types.VOID);
    waitingState = store.getListState(new ListStateDescriptor<>("lookback-all-keys-waiting", type));
    numberState =
        store.getListState(new ListStateDescriptor<>("lookback-all-keys-number", Types.LONG));
    waiting = new TreeMap<>();
    watermark = Long.MIN_VALUE;
    waitingState.get().forEach(this::hold);
    // If this operator's state was dropped and the main one's kept, the numbers must still rise.
    lastNumber = NUMBERS_PER_MILLISECOND * System.currentTimeMillis();
    numberState.get().forEach(stored -> lastNumber = stored);
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    waitingState.update(waiting.values().stream().flatMap(List::stream).toList());
    numberState.update(List.of(lastNumber));
  }

  @Override
  public void processElement(StreamRecord<AllKeysCommand> element) {
    hold(element.getValue());
    release();
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    watermark = mark.getTimestamp();
    release();
    super.processWatermark(mark);
  }

  /** An idle stream's watermark stands still, and the main operator goes on without it. */
  @Override
  public void processWatermarkStatus(WatermarkStatus status) throws Exception {
    isIdle = status.isIdle();
    release();
    super.processWatermarkStatus(status);
  }

  private void hold(AllKeysCommand command) {
    long dueAt =
        NumberedCommand.awaitsEnd(command)
            ? Long.MAX_VALUE
            : inEventTime ? command.timestamp() : Long.MIN_VALUE;
    waiting.computeIfAbsent(dueAt, time -> new ArrayList<>()).add(command);
  }

  private void release() {
    long through = isIdle ? Math.max(watermark, Long.MAX_VALUE - 1) : watermark;
    while (!waiting.isEmpty() && waiting.firstKey() <= through) {
      for (AllKeysCommand command : waiting.pollFirstEntry().getValue()) {
        output.collect(
            new StreamRecord<>(new NumberedCommand(++lastNumber, command), command.timestamp()));
      }
    }
  }
}
