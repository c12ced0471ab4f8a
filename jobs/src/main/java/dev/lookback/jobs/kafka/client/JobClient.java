package dev.lookback.jobs.kafka.client;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ReplyJson;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.MessageKeys;
import dev.lookback.jobs.kafka.Topics;
import dev.lookback.jobs.reply.AllKeysOutcome;
import dev.lookback.jobs.reply.Reply;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Predicate;
import org.apache.flink.util.TimeUtils;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Sends commands to the running job and waits for their replies, one command at a time. It reads
 * uncommitted results, so a reply does not have to wait for a checkpoint. Failures are thrown as
 * {@link BadInputException}.
 */
public final class JobClient implements AutoCloseable {
  private final KafkaSettings kafka;
  private final Duration timeout;
  private final Consumer<byte[], byte[]> consumer;
  private final Producer<byte[], byte[]> producer;
  private Iterator<ConsumerRecord<byte[], byte[]>> unread = Collections.emptyIterator();

  /**
   * Connects to Kafka and starts listening for replies. The timeout applies separately to each
   * request to the broker and to each wait for a reply.
   */
  public JobClient(KafkaSettings kafka, Duration timeout) {
    this.kafka = kafka;
    this.timeout = timeout;
    try {
      consumer =
          KafkaClients.consumer(
              kafka, Map.of(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_uncommitted"));
      try {
        listen();
        producer = KafkaClients.producer(kafka, timeout);
      } catch (RuntimeException e) {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
        throw e;
      }
    } catch (KafkaException e) {
      throw Topics.explain(kafka, e);
    }
  }

  /**
   * Sends a command and returns its reply. The reply is the parts of an answer, the parts of a list
   * of rules, an acknowledgement (after any look-back alerts), or a rejection.
   *
   * <p>The command's own timestamp is not sent. The job uses that of the Kafka message.
   */
  public List<Result<String>> ask(Command<String> command) throws InterruptedException {
    try {
      Reply reply =
          new Reply(
              command,
              send(
                  command.key(),
                  command.id(),
                  command.request(),
                  JsonWriter.commandWithoutTimestamp(command)));
      byte[] tenant = MessageKeys.ofResult(command.key());
      // A rejection has no Kafka key if the job could not read the command's tenant.
      await(
          command.request(),
          message ->
              !message.topic().equals(kafka.allKeysTopic())
                  && (message.key() == null || Arrays.equals(message.key(), tenant))
                  && Reply.parse(message.value(), ResultReader::read)
                      .map(reply::add)
                      .orElse(false));
      return reply.parts();
    } catch (KafkaException | ExecutionException e) {
      throw Topics.explain(kafka, e);
    }
  }

  /** Sends a command for all keys, and returns once its reply and every key's results have come. */
  AllKeysOutcome ask(AllKeysCommand command) throws InterruptedException {
    try {
      if (consumer.partitionsFor(kafka.allKeysTopic(), timeout).isEmpty()) {
        throw new BadInputException(
            "Kafka at %s has no topic %s, for the replies to commands for all keys; a running job of this release creates it if it may"
                .formatted(kafka.bootstrapServers(), kafka.allKeysTopic()));
      }
      listenTo(List.of(kafka.resultsTopic(), kafka.rejectedTopic(), kafka.allKeysTopic()));
      AllKeysOutcome outcome =
          new AllKeysOutcome(
              command,
              send(
                  null,
                  command.id(),
                  command.request(),
                  JsonWriter.commandWithoutTimestamp(command)));
      while (!outcome.isComplete()) {
        // A sweep of many keys can take long, so each of its messages starts the timeout afresh.
        await(
            command.request(),
            message ->
                (message.topic().equals(kafka.allKeysTopic())
                        ? Reply.parse(message.value(), ReplyJson::read).map(outcome::add)
                        : Reply.parse(message.value(), ResultReader::read).map(outcome::add))
                    .orElse(false));
      }
      return outcome;
    } catch (KafkaException | ExecutionException e) {
      throw Topics.explain(kafka, e);
    }
  }

  /** Returns the place of the message, as a rejection would name it. */
  private String send(@Nullable String tenant, String id, @Nullable Request request, byte[] json)
      throws ExecutionException, InterruptedException {
    return MessageKeys.sourceOf(
        producer.send(KafkaClients.commandMessage(kafka, tenant, id, request, json)).get());
  }

  /** Reads messages up to the first that is awaited. */
  private void await(
      @Nullable Request request, Predicate<ConsumerRecord<byte[], byte[]>> isAwaited) {
    long deadline = System.nanoTime() + timeout.toNanos();
    for (long left = timeout.toNanos(); left > 0; left = deadline - System.nanoTime()) {
      unread = unread.hasNext() ? unread : consumer.poll(Duration.ofNanos(left)).iterator();
      while (unread.hasNext()) {
        if (isAwaited.test(unread.next())) {
          return;
        }
      }
    }
    throw new BadInputException(
        "no reply within %s: is the job running on %s? If it is catching up, raise --timeout%s"
            .formatted(
                TimeUtils.formatWithHighestUnit(timeout),
                kafka.bootstrapServers(),
                Reply.changesRules(request)
                    ? ". The command was sent, and takes effect when the job reads it"
                    : ""));
  }

  /** Checks that the topics exist, and moves to the current end of the two reply topics. */
  private void listen() {
    partitionsOf(kafka.commandsTopic());
    listenTo(List.of(kafka.resultsTopic(), kafka.rejectedTopic()));
  }

  private void listenTo(List<String> topics) {
    List<TopicPartition> replies =
        topics.stream().flatMap(topic -> partitionsOf(topic).stream()).toList();
    unread = Collections.emptyIterator();
    consumer.assign(replies);
    consumer.endOffsets(replies, timeout).forEach(consumer::seek);
  }

  private List<TopicPartition> partitionsOf(String topic) {
    return KafkaClients.partitionsOf(consumer, kafka, topic, timeout);
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
