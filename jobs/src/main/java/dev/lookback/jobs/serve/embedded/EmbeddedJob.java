package dev.lookback.jobs.serve.embedded;

import dev.lookback.LookbackOptions;
import dev.lookback.LookbackSettings;
import dev.lookback.Order;
import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.file.FileJob;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.serve.job.JobCommand;
import dev.lookback.jobs.serve.job.JobLink;
import dev.lookback.jobs.serve.job.Refusal;
import dev.lookback.jobs.serve.job.ReplyRouter;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.types.Either;
import org.eclipse.jetty.http.HttpStatus;

/**
 * Runs the operator on a Flink inside this process, in arrival order and without checkpoints. All
 * input passes through one bounded queue to the job's source.
 */
public final class EmbeddedJob implements JobLink {
  private static final int QUEUED_BATCHES = 8;
  private static final String SOURCE_PREFIX = "request-";

  /** After this long the server opens all the same, and its answers show their lag. */
  private static final Duration MAX_LOADING_TIME = Duration.ofMinutes(1);

  private static final long WATERMARK_INTERVAL_MILLIS = 100;
  private static final long PROBE_INTERVAL_MILLIS = 2;

  private final Configuration config;
  private final LookbackSettings settings;
  private final ReplyRouter router;
  private final Duration timeout;
  private final BlockingQueue<Consumer<FileJob.Inputs>> queue =
      new ArrayBlockingQueue<>(QUEUED_BATCHES, true);
  private final int framingBytes;

  /** The length of each key's stream, as far as it has left the source. Only the source uses it. */
  private final Map<String, Long> streamEnds = new HashMap<>();

  /** The feed's text up to this time has been queued. */
  private volatile long fedUpTo = Long.MIN_VALUE;

  /** Checks the settings. */
  public EmbeddedJob(
      Configuration given, ReplyRouter router, Duration timeout, Consumer<String> warnings) {
    config = new Configuration(given);
    // Both would keep a command from seeing the text that was taken before it.
    if (config.get(LookbackOptions.ORDER) != Order.ARRIVAL) {
      warnings.accept("warning: lookback.order is ignored: the embedded job runs in arrival order");
    }
    if (config.removeConfig(LookbackOptions.IDLE_TIMEOUT)) {
      warnings.accept("warning: lookback.idle-timeout is ignored: the embedded job forgets no key");
    }
    config.set(LookbackOptions.ORDER, Order.ARRIVAL);
    settings = JobOptions.settings(config, warnings).build();
    framingBytes = config.get(LookbackOptions.FRAMING).addedBytes();
    this.router = router;
    this.timeout = timeout;
  }

  /** Runs the job until the thread is interrupted. {@code alerts} must not block. */
  public void run(Consumer<Alert<String>> alerts, Consumer<String> warnings) throws Exception {
    try (FileJob job = new FileJob(config, Duration.ZERO)) {
      job.run(
          settings,
          this::pump,
          new FileJob.Outputs() {
            @Override
            public void add(Result<String> result, long stamp) {
              if (result instanceof Alert<String> alert) {
                alerts.accept(alert);
              } else if (result instanceof Rejection<String> rejection
                  && !rejection.origin().source().startsWith(SOURCE_PREFIX)) {
                // No caller waits for this one, and there is no topic to keep it.
                warnings.accept(
                    "%s: warning: rule %s: %s"
                        .formatted(
                            result.key(),
                            Suggestions.quote(String.valueOf(result.id())),
                            rejection.reason()));
              }
              router.add(result);
            }

            @Override
            public void add(AllKeysReply<String> reply) {
              router.add(reply);
            }
          });
    }
  }

  /**
   * Passes on a feed's text until the thread is interrupted. The job's time stands still while the
   * feed has more, so that no rule takes a backlog for absence.
   *
   * @param onLoaded is called when the job has the text that the feed had at the start
   */
  public void follow(Feed feed, Runnable onLoaded) throws IOException, InterruptedException {
    // The first key stands in for a feed without text, so that the job is seen to answer.
    Set<String> firstKeys = new HashSet<>(Set.of("lookback-start"));
    try (feed) {
      while (true) {
        long began = System.currentTimeMillis();
        do {
          List<TextRecord<String>> records = feed.poll();
          if (fedUpTo == Long.MIN_VALUE) {
            records.forEach(record -> firstKeys.add(record.key()));
          }
          queue.put(inputs -> records.forEach(record -> emit(record, inputs)));
        } while (feed.hasMore());
        if (fedUpTo == Long.MIN_VALUE) {
          for (String key : firstKeys) {
            awaitText(key, MAX_LOADING_TIME);
          }
          onLoaded.run();
        }
        fedUpTo = began - feed.disorder().toMillis();
        Thread.sleep(WATERMARK_INTERVAL_MILLIS);
      }
    }
  }

  @Override
  public String send(JobCommand command) throws InterruptedException {
    String source = SOURCE_PREFIX + UUID.randomUUID();
    offer(
        inputs ->
            inputs.send(
                Either.Right(command.toEvent(System.currentTimeMillis(), new Origin(source, "")))));
    return source;
  }

  @Override
  public void append(String key, List<byte[]> records) throws InterruptedException {
    offer(
        inputs -> {
          long now = System.currentTimeMillis();
          records.forEach(text -> emit(new TextRecord<>(key, now, text), inputs));
        });
    if (!awaitText(key, timeout)) {
      throw new Refusal(
          HttpStatus.GATEWAY_TIMEOUT_504,
          "the job is behind (--timeout); it will take the lines, so do not send them again");
    }
  }

  /**
   * Commands travel apart from text, and may overtake it. This waits until an answer shows that the
   * operator has the key's text that is queued by now, and returns false if that takes too long.
   */
  private boolean awaitText(String key, Duration patience) throws InterruptedException {
    long deadline = System.nanoTime() + patience.toNanos();
    AtomicLong end = new AtomicLong();
    queue.put(inputs -> end.set(streamEnds.getOrDefault(key, 0L)));
    // A probe passes through the same queue, so its answer comes after the end has been set.
    while (windowEnd(key) < end.get()) {
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
      Thread.sleep(PROBE_INTERVAL_MILLIS);
    }
    return true;
  }

  private long windowEnd(String key) throws InterruptedException {
    JobCommand probe = JobCommand.probe(key);
    try (ReplyRouter.Inbox inbox = router.open(probe)) {
      send(probe);
      return inbox.take().left() instanceof Answer<String> answer ? answer.windowEnd() : -1;
    } catch (Refusal late) {
      return -1;
    }
  }

  private void offer(Consumer<FileJob.Inputs> batch) throws InterruptedException {
    if (!queue.offer(batch, timeout.toNanos(), TimeUnit.NANOSECONDS)) {
      throw new Refusal(
          HttpStatus.GATEWAY_TIMEOUT_504, "the job is behind (--timeout), so nothing was sent");
    }
  }

  private void emit(TextRecord<String> record, FileJob.Inputs inputs) {
    streamEnds.merge(record.key(), (long) record.text().length + framingBytes, Long::sum);
    inputs.send(Either.Left(record));
  }

  private void pump(FileJob.Inputs inputs) throws IOException {

    long watermark = Long.MIN_VALUE;
    try {
      while (true) {
        // The time is read first, so that all text up to it is among the batches that are counted.
        long time = fedUpTo;
        for (int batches = queue.size(); batches > 0; batches--) {
          queue.remove().accept(inputs);
        }
        if (time > watermark + WATERMARK_INTERVAL_MILLIS) {
          watermark = time - 1;
          inputs.watermark(watermark);
        }
        Consumer<FileJob.Inputs> batch =
            queue.poll(WATERMARK_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
        if (batch != null) {
          batch.accept(inputs);
        }
      }
    } catch (InterruptedException cancelled) {
      throw new InterruptedIOException("the job was cancelled");
    }
  }
}
