package dev.lookback.bench.operator;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.function.RunnableWithException;

/** Flink's own operator around a function, telling the dashboard how far it is and what stalls. */
final class WatchedOperator
    extends KeyedCoProcessOperator<String, TextRecord<String>, Command<String>, Result<String>> {
  private static final long serialVersionUID = 1L;

  WatchedOperator(
      KeyedCoProcessFunction<String, TextRecord<String>, Command<String>, Result<String>>
          function) {
    super(function);
  }

  @Override
  public void processElement1(StreamRecord<TextRecord<String>> record) throws Exception {
    timed(() -> super.processElement1(record));
    Dashboard.current().processed.lazySet(record.getValue().timestamp() + 1);
  }

  @Override
  public void processElement2(StreamRecord<Command<String>> command) throws Exception {
    timed(() -> super.processElement2(command));
    Dashboard dashboard = Dashboard.current();
    if (dashboard.firstAnswerAt == 0) {
      dashboard.firstAnswerAt = System.nanoTime();
    }
  }

  @Override
  public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) throws Exception {
    timed(() -> super.onProcessingTime(timer));
  }

  private static void timed(RunnableWithException call) throws Exception {
    long began = System.nanoTime();
    call.run();
    long took = System.nanoTime() - began;
    if (took > Dashboard.current().longestCallNanos.get()) {
      Dashboard.current().longestCallNanos.set(took);
    }
  }
}
