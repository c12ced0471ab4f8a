package dev.lookback.bench.operator;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;

/**
 * A baseline that does the least needed to keep text in Flink: it appends each record to list
 * state.
 */
@SuppressWarnings("NullAway.Init") // Flink calls open first.
final class AppendOnly
    extends KeyedCoProcessFunction<String, TextRecord<String>, Command<String>, Result<String>> {
  private static final long serialVersionUID = 1L;

  private transient ListState<byte[]> records;

  @Override
  public void open(OpenContext context) {
    records =
        getRuntimeContext()
            .getListState(
                new ListStateDescriptor<>("records", BytePrimitiveArraySerializer.INSTANCE));
  }

  @Override
  public void processElement1(
      TextRecord<String> record, Context context, Collector<Result<String>> out) throws Exception {
    records.add(record.text());
  }

  /** Ignores commands, because this baseline cannot answer queries. */
  @Override
  public void processElement2(
      Command<String> command, Context context, Collector<Result<String>> out) {}
}
