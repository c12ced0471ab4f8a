package dev.lookback.jobs.file;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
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
  private final FileJob.Outputs results;

  InProcessChannel(FileJob.Feed feed, FileJob.Outputs results) {
    this.feed = feed;
    this.results = results;
    OPEN.put(number, this);
  }

  SourceFunction<Either<TextRecord<String>, Either<Command<String>, AllKeysCommand>>> source() {
    return new Source(number);
  }

  SinkFunction<Result<String>> sink() {
    return new Sink(number);
  }

  SinkFunction<AllKeysReply<String>> replySink() {
    return new ReplySink(number);
  }

  @Override
  public void close() {
    OPEN.remove(number);
  }

  private static InProcessChannel find(long number) {
    return Objects.requireNonNull(OPEN.get(number), "the job has outlived its command");
  }

  private synchronized void deliver(Consumer<FileJob.Outputs> delivery) {
    delivery.accept(results);
  }

  private record ReplySink(long channelNumber) implements SinkFunction<AllKeysReply<String>> {
    @Override
    public void invoke(AllKeysReply<String> reply, Context context) {
      find(channelNumber).deliver(outputs -> outputs.add(reply));
    }
  }

  private record Sink(long channelNumber) implements SinkFunction<Result<String>> {
    @Override
    public void invoke(Result<String> result, Context context) {
      find(channelNumber)
          .deliver(
              outputs ->
                  outputs.add(
                      result, Objects.requireNonNullElse(context.timestamp(), Long.MAX_VALUE)));
    }
  }

  private static final class Source
      implements SourceFunction<
          Either<TextRecord<String>, Either<Command<String>, AllKeysCommand>>> {
    private static final long serialVersionUID = 1;

    private final long channelNumber;
    private volatile boolean cancelled;

    Source(long channelNumber) {
      this.channelNumber = channelNumber;
    }

    @Override
    public void run(
        SourceContext<Either<TextRecord<String>, Either<Command<String>, AllKeysCommand>>> context)
        throws IOException {
      FileJob.Inputs inputs =
          new FileJob.Inputs() {
            @Override
            public void send(
                Either<TextRecord<String>, Either<Command<String>, AllKeysCommand>> event) {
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
