package dev.lookback.bench.operator;

import dev.lookback.LookbackOperator;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import java.lang.reflect.Proxy;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.flink.api.common.operators.ProcessingTimeService.ProcessingTimeCallback;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.util.function.RunnableWithException;

/**
 * Runs any function in Lookback's own operator, and reports to the {@link SharedCounters} how many
 * records it has processed and how long its calls take.
 */
final class WatchedOperator extends LookbackOperator<String> {
  private static final long serialVersionUID = 1L;

  WatchedOperator(
      KeyedCoProcessFunction<String, TextRecord<String>, Command<String>, Result<String>>
          function) {
    super(function);
  }

  @Override
  public void processElement1(StreamRecord<TextRecord<String>> record) throws Exception {
    timed(() -> super.processElement1(record));
    SharedCounters.current().processed.lazySet(record.getValue().timestamp() + 1);
  }

  @Override
  public void processElement2(StreamRecord<Command<String>> command) throws Exception {
    SharedCounters.current().arrivedAt.put(command.getValue().id(), System.nanoTime());
    timed(() -> super.processElement2(command));
  }

  /** Times the operator's own timers too, on which it runs its slices. */
  @Override
  public ProcessingTimeService getProcessingTimeService() {
    ProcessingTimeService clock = super.getProcessingTimeService();
    return (ProcessingTimeService)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ProcessingTimeService.class},
            (proxy, method, args) ->
                method.getName().equals("registerTimer")
                    ? clock.registerTimer(
                        (Long) args[0],
                        time ->
                            timed(() -> ((ProcessingTimeCallback) args[1]).onProcessingTime(time)))
                    : method.invoke(clock, args));
  }

  @Override
  public OperatorSnapshotFutures snapshotState(
      long id, long timestamp, CheckpointOptions options, CheckpointStreamFactory streams)
      throws Exception {
    SharedCounters.current().snapshotDelays.add(System.currentTimeMillis() - timestamp);
    AtomicReference<OperatorSnapshotFutures> begun = new AtomicReference<>();
    timed(() -> begun.set(super.snapshotState(id, timestamp, options, streams)));
    return Objects.requireNonNull(begun.get());
  }

  private static void timed(RunnableWithException call) throws Exception {
    long began = System.nanoTime();
    call.run();
    long took = System.nanoTime() - began;
    if (took > SharedCounters.current().longestCallNanos.get()) {
      SharedCounters.current().longestCallNanos.set(took);
    }
  }
}
