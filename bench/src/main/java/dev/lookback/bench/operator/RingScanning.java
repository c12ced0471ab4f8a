package dev.lookback.bench.operator;

import dev.lookback.bench.peer.ByteRing;
import dev.lookback.bench.peer.StringRing;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;

/**
 * A baseline that keeps each key's window in a ring buffer and scans it for each query. It pays
 * nothing for Flink state, so a failure would lose its text.
 */
@SuppressWarnings("NullAway.Init") // Flink calls open first.
final class RingScanning
    extends KeyedCoProcessFunction<String, TextRecord<String>, Command<String>, Result<String>> {
  private static final long serialVersionUID = 1L;

  private static final class Ring {
    final Consumer<byte[]> append;
    final ToLongFunction<byte[]> count;
    long length;

    Ring(Consumer<byte[]> append, ToLongFunction<byte[]> count) {
      this.append = append;
      this.count = count;
    }
  }

  private final int window;
  private final boolean byIndexOf;
  private transient Map<String, Ring> rings;

  RingScanning(int window, boolean byIndexOf) {
    this.window = window;
    this.byIndexOf = byIndexOf;
  }

  @Override
  public void open(OpenContext context) {
    rings = new HashMap<>();
  }

  @Override
  public void processElement1(
      TextRecord<String> record, Context context, Collector<Result<String>> out) {
    byte[] line = Arrays.copyOf(record.text(), record.text().length + 1);
    line[line.length - 1] = '\n';
    Ring ring = ringOf(record.key());
    ring.append.accept(line);
    ring.length += line.length;
  }

  @Override
  public void processElement2(
      Command<String> query, Context context, Collector<Result<String>> out) {
    Ring ring = ringOf(query.key());
    long count = ring.count.applyAsLong(Workload.patternOf(query));
    long start = Math.max(0, ring.length - window);
    out.collect(
        new Answer<>(
            query.key(), query.id(), start, ring.length, null, count, count > 0, false, List.of()));
  }

  private Ring ringOf(String key) {
    return rings.computeIfAbsent(key, absent -> newRing());
  }

  private Ring newRing() {
    if (byIndexOf) {
      StringRing ring = new StringRing(window);
      return new Ring(line -> ring.append(line, 0, line.length), ring::count);
    }
    ByteRing ring = new ByteRing(window);
    return new Ring(line -> ring.append(line, 0, line.length), ring::count);
  }
}
