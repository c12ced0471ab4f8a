package dev.lookback.bench.fields;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Query;
import dev.lookback.event.TextRecord;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.functions.co.KeyedBroadcastProcessFunction;
import org.apache.flink.util.Collector;

/**
 * The peer for a query over all keys. It is given each key's text in blocks of whole lines, keeps
 * them in RocksDB, and counts a literal in all of them with {@link String#indexOf}.
 */
@SuppressWarnings("NullAway.Init") // Flink calls open first.
final class StateScan
    extends KeyedBroadcastProcessFunction<
        String, TextRecord<String>, AllKeysCommand, AllKeysReply<String>> {
  private static final long serialVersionUID = 1L;
  private static final MapStateDescriptor<Long, byte[]> BLOCKS =
      new MapStateDescriptor<>(
          "blocks", LongSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE);

  private transient MapState<Long, byte[]> blocks;
  private transient Counter records;

  @Override
  public void open(OpenContext context) {
    blocks = getRuntimeContext().getMapState(BLOCKS);
    records = getRuntimeContext().getMetricGroup().addGroup("lookback").counter("records");
  }

  @Override
  public void processElement(
      TextRecord<String> block, ReadOnlyContext context, Collector<AllKeysReply<String>> out)
      throws Exception {
    blocks.put(block.timestamp(), block.text());
    records.inc();
  }

  @Override
  public void processBroadcastElement(
      AllKeysCommand command, Context context, Collector<AllKeysReply<String>> out)
      throws Exception {
    String literal =
        ((Query) Objects.requireNonNull(command.request())).match().patterns().get(0).toString();
    List<Long> counts = new ArrayList<>();
    context.applyToKeyedState(
        BLOCKS,
        (key, ofKey) -> {
          long count = 0;
          for (byte[] block : ofKey.values()) {
            String text = new String(block, StandardCharsets.ISO_8859_1);
            for (int at = text.indexOf(literal); at >= 0; at = text.indexOf(literal, at + 1)) {
              count++;
            }
          }
          counts.add(count);
        });
    out.collect(
        new AllKeysReply.Summary<>(
            command.id(),
            counts.size(),
            counts.stream().filter(count -> count > 0).count(),
            counts.stream().mapToLong(count -> count).sum(),
            0,
            null));
  }
}
