package dev.lookback.jobs.file;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.flink.streaming.api.functions.sink.legacy.SinkFunction;
import org.apache.flink.streaming.api.functions.source.legacy.SourceFunction;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.types.Either;

/**
 * Connects the source and the sink of an embedded job to a feed and a consumer in this process.
 * Flink copies functions by serializing them, so the source and the sink hold only the channel's
 * number, and look the channel up in a static map.
 */
final class InProcessChannel implements AutoCloseable {
  private static final Map<Long, InProcessChannel> OPEN = new ConcurrentHashMap<>();
  private static final AtomicLong NUMBERS = new AtomicLong();

  private final long number = NUMBERS.incrementAndGet();
  private final FileJob.Feed feed;
  private final Consumer<Result<String>> results;

  InProcessChannel(FileJob.Feed feed, Consumer<Result<String>> results) {
    this.feed = feed;
    this.results = results;
    OPEN.put(number, this);
  }

  SourceFunction<Either<TextRecord<String>, Command<String>>> source() {
    return new Source(number);
  }

  SinkFunction<Result<String>> sink() {
    return new Sink(number);
  }

  @Override
  public void close() {
    OPEN.remove(number);
  }

  private static InProcessChannel find(long number) {
    return Objects.requireNonNull(OPEN.get(number), "the job has outlived its command");
  }

  private synchronized void deliver(Result<String> result) {
    results.accept(result);
  }

  private record Sink(long channelNumber) implements SinkFunction<Result<String>> {
    @Override
    public void invoke(Result<String> result, Context context) {
      find(channelNumber).deliver(result);
    }
  }

  private static final class Source
      implements SourceFunction<Either<TextRecord<String>, Command<String>>> {
    private static final long serialVersionUID = 1;

    private final long channelNumber;
    private volatile boolean cancelled;

    Source(long channelNumber) {
      this.channelNumber = channelNumber;
    }

    @Override
    public void run(SourceContext<Either<TextRecord<String>, Command<String>>> context)
        throws IOException {
      FileJob.Inputs inputs =
          new FileJob.Inputs() {
            @Override
            public void send(Either<TextRecord<String>, Command<String>> event) {
              if (cancelled) {
                throw new CancellationException();
              }
              context.collect(event);
            }

            @Override
            public void watermark(long timestamp) {
              context.emitWatermark(new Watermark(timestamp));
            }
          };
      find(channelNumber).feed.feed(inputs);
    }

    @Override
    public void cancel() {
      cancelled = true;
    }
  }
}
