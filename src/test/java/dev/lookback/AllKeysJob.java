package dev.lookback;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.state.StreamKind;
import dev.lookback.state.StreamType;
import dev.lookback.state.value.NumberedCommand;
import dev.lookback.state.value.ReplyPart;
import dev.lookback.stream.AllKeysSequencer;
import dev.lookback.stream.ReplySum;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.operators.StreamFlatMap;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;

/**
 * The operator with the real sequencer before it and the real sum after it, in Flink's test
 * harness.
 */
final class AllKeysJob implements AutoCloseable {
  final Subtasks subtasks;

  /** The results and the replies, in the order in which they left the operator. */
  final List<Object> output = new ArrayList<>();

  private final boolean inEventTime;
  private OneInputStreamOperatorTestHarness<AllKeysCommand, Object> sequencer;
  private OneInputStreamOperatorTestHarness<ReplyPart<String>, AllKeysReply<String>> sum;

  AllKeysJob(Backend backend, LookbackSettings.Builder settings) throws Exception {
    subtasks = new Subtasks(backend, settings);
    inEventTime = settings.build().value(LookbackOptions.ORDER) == Order.EVENT_TIME;
    start(null, null);
  }

  void send(Object event) throws Exception {
    if (event instanceof AllKeysCommand command) {
      sequencer.processElement(new StreamRecord<>(command));
    } else {
      subtasks.send(event);
    }
    passOn();
  }

  void watermark(long time) throws Exception {
    sequencer.processWatermark(time);
    passOn();
    subtasks.watermark(time);
    passOn();
  }

  /** Marks the stream of commands for all keys as idle. */
  void turnIdle() throws Exception {
    sequencer.getOneInputOperator().processWatermarkStatus(WatermarkStatus.IDLE);
    passOn();
  }

  /** Runs up to this many slices. */
  void takeTurns(int turns) throws Exception {
    for (int i = 0; i < turns && subtasks.takeTurn(); i++) {
      passOn();
    }
  }

  /** Lets all waiting work finish, and returns the output since the last call. */
  List<Object> take() throws Exception {
    output.addAll(subtasks.take());
    passOn();
    List<Object> taken = List.copyOf(output);
    output.clear();
    return taken;
  }

  /** Takes a snapshot of all three operators, and restores it. */
  void restart(int parallelism) throws Exception {
    subtasks.restart(parallelism);
    passOn();
    OperatorSubtaskState before = sequencer.snapshot(1, 0);
    OperatorSubtaskState after = sum.snapshot(1, 0);
    sequencer.close();
    sum.close();
    start(before, after);
  }

  /** Writes a snapshot of all three operators, which must have one subtask each, into a folder. */
  void save(Path folder) throws Exception {
    Files.createDirectories(folder);
    OperatorSnapshotUtil.writeStateHandle(
        subtasks.snapshot(), folder.resolve("operator").toString());
    passOn();
    OperatorSnapshotUtil.writeStateHandle(
        sequencer.snapshot(1, 0), folder.resolve("order").toString());
    OperatorSnapshotUtil.writeStateHandle(sum.snapshot(1, 0), folder.resolve("sum").toString());
  }

  /** Goes on from what {@link #save} has written. */
  void restore(Path folder, int parallelism) throws Exception {
    subtasks.restore(
        OperatorSnapshotUtil.readStateHandle(folder.resolve("operator").toString()), parallelism);
    sequencer.close();
    sum.close();
    start(
        OperatorSnapshotUtil.readStateHandle(folder.resolve("order").toString()),
        OperatorSnapshotUtil.readStateHandle(folder.resolve("sum").toString()));
  }

  @Override
  public void close() throws Exception {
    subtasks.close();
    sequencer.close();
    sum.close();
  }

  private void start(OperatorSubtaskState before, OperatorSubtaskState after) throws Exception {
    sequencer = new OneInputStreamOperatorTestHarness<>(new AllKeysSequencer(inEventTime));
    sequencer.setup(
        new StreamType<String, Object>(StreamKind.COMMANDS, Types.STRING)
            .createSerializer(new SerializerConfigImpl()));
    sequencer.initializeState(before);
    sequencer.open();
    sum =
        new OneInputStreamOperatorTestHarness<>(
            new StreamFlatMap<>(new ReplySum<>(Subtasks.PARTS.getTypeInfo())));
    sum.setup(
        LookbackTypes.allKeysReplies(Types.STRING).createSerializer(new SerializerConfigImpl()));
    sum.initializeState(after);
    sum.open();
  }

  private void passOn() throws Exception {
    for (Object command : sequencer.extractOutputValues()) {
      subtasks.broadcast((NumberedCommand) command);
    }
    sequencer.getOutput().clear();
    output.addAll(subtasks.takeSoFar());
    while (!subtasks.replyParts.isEmpty()) {
      sum.processElement(new StreamRecord<>(subtasks.replyParts.remove()));
    }
    output.addAll(sum.extractOutputValues());
    sum.getOutput().clear();
  }
}
