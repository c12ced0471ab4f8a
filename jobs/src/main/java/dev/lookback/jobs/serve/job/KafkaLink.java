package dev.lookback.jobs.serve.job;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Origin;
import dev.lookback.jobs.alerts.AlertSelection;
import dev.lookback.jobs.cli.Workers;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ReplyJson;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.kafka.KafkaOptions;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.MessageKeys;
import dev.lookback.jobs.kafka.Topics;
import dev.lookback.jobs.kafka.client.KafkaClients;
import dev.lookback.jobs.kafka.client.TopicTail;
import dev.lookback.jobs.reply.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.types.Either;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * Reaches the Kafka job through its topics. All callers share its clients. Replies are read
 * uncommitted, so that they wait for no checkpoint, and alerts committed, so that none is false.
 */
public final class KafkaLink implements JobLink, AutoCloseable {
  /** More than Kafka adds to a message's key and value. */
  private static final int MESSAGE_OVERHEAD_BYTES = 200;

  private final KafkaSettings kafka;
  private final Producer<byte[], byte[]> commands;

  /** Text has a producer of its own, so that no command queues behind it. */
  private final Producer<byte[], byte[]> text;

  /** The field for a record if the job reads JSON, and otherwise null. */
  private final @Nullable String textField;

  private final long maxMessageBytes;

  /** Connects, and starts the workers that read the job's output. */
  public KafkaLink(
      KafkaSettings kafka,
      ReadableConfig config,
      Duration timeout,
      ReplyRouter router,
      RecentAlerts alerts,
      Workers workers,
      Consumer<String> warnings) {
    this.kafka = kafka;

    TopicTail replies =
        new TopicTail(
            kafka,
            List.of(kafka.resultsTopic(), kafka.rejectedTopic(), kafka.allKeysTopic()),
            false,
            TopicTail.END,
            timeout);
    workers.start("replies", () -> route(replies, router));
    TopicTail committed = new TopicTail(kafka, List.of(kafka.resultsTopic()), true, 0, timeout);
    workers.start("alerts", () -> list(committed, alerts, warnings));
    commands = KafkaClients.producer(kafka, timeout);
    text = KafkaClients.producer(kafka, timeout);
    textField =
        config.get(KafkaOptions.TEXT_FORMAT) == KafkaOptions.TextFormat.JSON
            ? config.get(KafkaOptions.TEXT_PATH)
            : null;
    maxMessageBytes =
        Long.parseLong(
            kafka
                .clientProperties()
                .getProperty(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, "1048576")
                .strip());
  }

  @Override
  public String send(JobCommand command) throws InterruptedException {
    Either<Command<String>, AllKeysCommand> event = command.toEvent(0, Origin.UNKNOWN);
    byte[] json =
        event.isLeft()
            ? JsonWriter.commandWithoutTimestamp(event.left())
            : JsonWriter.commandWithoutTimestamp(event.right());
    ProducerRecord<byte[], byte[]> message =
        KafkaClients.commandMessage(kafka, command.key(), command.id(), command.request(), json);
    checkSize(message, "the command");
    try {
      return MessageKeys.sourceOf(commands.send(message).get());
    } catch (KafkaException | ExecutionException e) {
      throw unreachable(e, "");
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes the outcome.
  public void append(String key, List<byte[]> records) throws InterruptedException {
    for (int i = 0; i < records.size(); i++) {
      checkSize(message(key, records.get(i)), "line " + (i + 1));
    }
    CompletableFuture<Void> taken = new CompletableFuture<>();
    AtomicInteger missing = new AtomicInteger(records.size());
    try {
      for (int i = 0; i < records.size() && !taken.isDone(); i++) {
        text.send(
            message(key, records.get(i)),
            (place, failure) -> {
              if (failure != null) {
                taken.completeExceptionally(failure);
              } else if (missing.decrementAndGet() == 0) {
                taken.complete(null);
              }
            });
      }
      if (!records.isEmpty()) {
        taken.get();
      }
    } catch (KafkaException | ExecutionException e) {
      throw unreachable(e, "; some of the lines may have been taken");
    }
  }

  @Override
  public void close() {
    commands.close(Duration.ZERO);
    text.close(Duration.ZERO);
  }

  private ProducerRecord<byte[], byte[]> message(String key, byte[] record) {
    byte[] value =
        textField == null
            ? record
            : JsonWriter.bytes(
                JsonNodeFactory.instance.objectNode().put(textField, LosslessUtf8.decode(record)));
    ProducerRecord<byte[], byte[]> message =
        new ProducerRecord<>(kafka.textTopic(), MessageKeys.ofResult(key), value);
    if (textField == null) {
      // Otherwise a job that reads JSON after all would let the line itself name a tenant.
      message.headers().add(MessageKeys.RAW_HEADER, new byte[0]);
    }
    return message;
  }

  private void checkSize(ProducerRecord<byte[], byte[]> message, String what) {
    long bytes = message.key().length + (message.value() == null ? 0L : message.value().length);
    if (bytes + MESSAGE_OVERHEAD_BYTES > maxMessageBytes) {
      throw new Refusal(
          HttpStatus.PAYLOAD_TOO_LARGE_413,
          "%s does not fit into a Kafka message of %d bytes (max.request.size); nothing was sent"
              .formatted(what, maxMessageBytes));
    }
  }

  private Refusal unreachable(Exception cause, String consequence) {
    boolean isLate = ExceptionUtils.indexOfType(cause, TimeoutException.class) >= 0;
    return new Refusal(
        isLate ? HttpStatus.GATEWAY_TIMEOUT_504 : HttpStatus.SERVICE_UNAVAILABLE_503,
        Topics.explain(kafka, cause).getMessage() + consequence);
  }

  private void route(TopicTail replies, ReplyRouter router) {
    try (replies) {
      while (!Thread.currentThread().isInterrupted()) {
        for (ConsumerRecord<byte[], byte[]> message : replies.poll()) {
          if (!router.isAwaited()) {
            continue;
          }
          if (message.topic().equals(kafka.allKeysTopic())) {
            Reply.parse(message.value(), ReplyJson::read).ifPresent(router::add);
          } else {
            Reply.parse(message.value(), ResultReader::read).ifPresent(router::add);
          }
        }
      }
    }
  }

  private static void list(TopicTail results, RecentAlerts alerts, Consumer<String> warnings) {
    try (results) {
      while (!Thread.currentThread().isInterrupted()) {
        if (results.isCaughtUp()) {
          alerts.markLoaded();
        }
        for (ConsumerRecord<byte[], byte[]> message : results.poll()) {
          Optional.ofNullable(AlertSelection.ALL.select(message, false, warnings))
              .ifPresent(alerts::add);
        }
      }
    }
  }
}
