package dev.lookback.jobs.kafka;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.flink.util.function.SerializableFunction;

/**
 * Handles the commands that were sent before the job first started. A job without state reads the
 * command topic from its beginning, to get its rules back. Old {@code watch} and {@code unwatch}
 * commands therefore pass. All other old commands are dropped and counted, because nobody waits for
 * their answers any more.
 *
 * <p>The time of the first start is kept in state, so a restored job still answers the commands
 * that were sent while it was down.
 *
 * <p>Each input is a command and the time at which it was sent, or {@link #LIVE}. One instance
 * passes on the commands for one key, and another those for all keys.
 */
@SuppressWarnings("NullAway.Init") // Flink calls initializeState and open first.
final class CommandHistory<T>
    extends RichFlatMapFunction<Tuple2<Either<Command<String>, AllKeysCommand>, Long>, T>
    implements CheckpointedFunction {
  /**
   * Replaces the sending time of a command that arrived after the reader had caught up. Such a
   * command never counts as old, even if its sender's clock is slow.
   */
  static final long LIVE = Long.MAX_VALUE;

  private static final long serialVersionUID = 1L;

  private final SerializableFunction<Either<Command<String>, AllKeysCommand>, List<T>> select;
  private long firstStart;

  /**
   * The key and id of each old {@code absentFor} rule. The key is empty if the rule is for all
   * keys. The timestamps of the old commands for these rules are moved up to {@link #firstStart}.
   */
  private transient Set<Tuple2<String, String>> moved;

  private transient ListState<Long> firstStartState;
  private transient ListState<Tuple2<String, String>> movedState;
  private transient Counter skippedQueries;

  /** Uses {@code submittedAt} as the time of the first start, unless restored state has one. */
  private CommandHistory(
      long submittedAt,
      SerializableFunction<Either<Command<String>, AllKeysCommand>, List<T>> select) {
    firstStart = submittedAt;
    this.select = select;
  }

  static CommandHistory<Command<String>> forOneKey(long submittedAt) {
    return new CommandHistory<>(
        submittedAt, command -> command.isLeft() ? List.of(command.left()) : List.of());
  }

  static CommandHistory<AllKeysCommand> forAllKeys(long submittedAt) {
    return new CommandHistory<>(
        submittedAt, command -> command.isRight() ? List.of(command.right()) : List.of());
  }

  @Override
  public void open(OpenContext context) {
    skippedQueries =
        getRuntimeContext().getMetricGroup().addGroup("lookback").counter("skippedQueries");
  }

  @Override
  public void flatMap(
      Tuple2<Either<Command<String>, AllKeysCommand>, Long> sent, Collector<T> out) {
    Either<Command<String>, AllKeysCommand> command = sent.f0;
    if (select.apply(command).isEmpty()) {
      return;
    }
    Request request = command.isLeft() ? command.left().request() : command.right().request();
    if (sent.f1 < firstStart) {
      if (!(request instanceof Rule || request instanceof Request.Unwatch)) {
        skippedQueries.inc();
        return;
      }
      // The text since an old watch may be gone from Kafka, so its absence must count from the
      // job's first start, and the watch gets that timestamp. Later commands for the same rule get
      // it too. Otherwise they would take effect before the watch in event-time order.
      Tuple2<String, String> rule =
          command.isLeft()
              ? Tuple2.of(command.left().key(), command.left().id())
              : Tuple2.of("", command.right().id());
      if (request instanceof Rule watch && watch.absentFor() != null) {
        moved.add(rule);
      }
      if (moved.contains(rule) && CommandDecoder.timeOf(command) < firstStart) {
        command = CommandDecoder.at(firstStart, command);
      }
    }
    select.apply(command).forEach(out::collect);
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    // This is union state, because after a restore any subtask may read any partition.
    OperatorStateStore store = context.getOperatorStateStore();
    firstStartState = store.getUnionListState(new ListStateDescriptor<>("first-start", Types.LONG));
    movedState =
        store.getUnionListState(
            new ListStateDescriptor<>("moved-rules", Types.TUPLE(Types.STRING, Types.STRING)));
    firstStartState.get().forEach(stored -> firstStart = stored);
    moved = new HashSet<>();
    movedState.get().forEach(moved::add);
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    firstStartState.update(List.of(firstStart));
    movedState.update(new ArrayList<>(moved));
  }
}
