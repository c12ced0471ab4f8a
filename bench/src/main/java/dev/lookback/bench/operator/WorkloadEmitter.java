package dev.lookback.bench.operator;

import dev.lookback.LookbackTypes;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.event.Command;
import dev.lookback.event.TextRecord;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * Emits the workload's records and queries, as far as {@link SharedCounters#allowed} permits. Its
 * input only drives it: each element, or tick, lets it emit one batch. A record's timestamp is the
 * record's number.
 */
@SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
final class WorkloadEmitter extends ProcessFunction<Long, TextRecord<String>>
    implements CheckpointedFunction {
  static final OutputTag<Command<String>> COMMANDS =
      new OutputTag<>("commands", LookbackTypes.commands(Types.STRING));

  private static final long serialVersionUID = 1L;
  private static final int RECORDS_PER_TICK = 64;

  private transient ListState<Long> position;
  private transient LogCorpus.Lines lines;
  private transient long next;

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    position =
        context.getOperatorStateStore().getListState(new ListStateDescriptor<>("next", Types.LONG));
    position.get().forEach(restored -> next = restored);
    lines = SharedCounters.current().workload.linesFrom(next);
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    position.update(List.of(next));
  }

  @Override
  public void processElement(Long tick, Context context, Collector<TextRecord<String>> out)
      throws InterruptedException {
    SharedCounters dashboard = SharedCounters.current();
    if (dashboard.failOnce.compareAndSet(true, false)) {
      throw new IllegalStateException("a failure that the benchmark asked for");
    }
    long end = Math.min(dashboard.allowed.get(), next + RECORDS_PER_TICK);
    if (next == end && dashboard.commands.isEmpty()) {
      Thread.sleep(1);
    }
    for (int i = 0; i < RECORDS_PER_TICK && !dashboard.commands.isEmpty(); i++) {
      context.output(COMMANDS, dashboard.commands.remove());
    }
    for (; next < end; next++) {
      out.collect(new TextRecord<>(dashboard.workload.keyOf(next), next, lines.next()));
      Command<String> query = dashboard.workload.queryAfter(next);
      if (query != null) {
        context.output(COMMANDS, query);
      }
    }
  }
}
