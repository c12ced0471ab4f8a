package dev.lookback.jobs.kafka;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.LookbackOptions;
import dev.lookback.LookbackTypes;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.EventLayout;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.kafka.KafkaOptions.TextFormat;
import dev.lookback.jobs.kafka.source.Decoder;
import dev.lookback.jobs.time.EpochScale;
import dev.lookback.jobs.time.Timestamps;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.types.Either;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decodes the messages of the text topic into records. In the raw format the Kafka key is the
 * tenant and the value is the record. In the JSON format the value is a log shipper's object, and
 * the settings say which fields hold the tenant, the text and the time.
 */
final class TextDecoder implements Decoder<TextRecord<String>> {
  private static final long serialVersionUID = 1L;

  private static final Logger LOG = LoggerFactory.getLogger(TextDecoder.class);
  private static final int MAX_LOGGED_WARNINGS = 20;

  private final EventReader reader;
  private final MemorySize maxRecord;
  private final TextFormat format;
  private final EventLayout layout;

  /** Each warning about how the topic writes its times is logged once by each reader. */
  private final Set<String> logged = new HashSet<>();

  TextDecoder(EventReader reader, ReadableConfig config) {
    this.reader = reader;
    maxRecord = config.get(LookbackOptions.MAX_RECORD);
    format = config.get(KafkaOptions.TEXT_FORMAT);
    layout = KafkaOptions.textLayout(config);
  }

  @Override
  public Either<Result<String>, TextRecord<String>> decode(
      ConsumerRecord<byte[], byte[]> message, boolean backlog) {
    byte[] value = message.value();
    String key = null;
    try {
      if (format == TextFormat.RAW
          || message.headers().lastHeader(MessageKeys.RAW_HEADER) != null) {
        key = kafkaKey(message.key());
        return Either.Right(
            new TextRecord<>(key, message.timestamp(), withinLimit(present(value))));
      }
      JsonNode json = reader.parse(present(value));
      JsonNode tenant = EventLayout.find(json, layout.keyPath());
      key =
          EventLayout.isPresent(tenant) || message.key() == null
              ? EventReader.name(tenant, layout.keyPath())
              : kafkaKey(message.key());
      long timestamp = timestamp(json, message);
      return Either.Right(
          new TextRecord<>(
              key,
              timestamp,
              reader.text(EventLayout.find(json, layout.textPath()), layout.textPath())));
    } catch (BadInputException e) {
      byte[] input = Objects.requireNonNullElse(value, new byte[0]);
      return Either.Left(
          new Rejection<>(
              key,
              null,
              String.valueOf(e.getMessage()),
              EventReader.origin(MessageKeys.sourceOf(message), input)));
    }
  }

  private static String kafkaKey(byte @Nullable [] key) {
    if (key == null) {
      throw new BadInputException("the Kafka key, which names the tenant, is missing");
    }
    return EventReader.name(LosslessUtf8.decode(key), "key");
  }

  private static byte[] present(byte @Nullable [] value) {
    if (value == null) {
      throw new BadInputException("the message's value is null");
    }
    return value;
  }

  private byte[] withinLimit(byte[] value) {
    if (value.length > maxRecord.getBytes()) {
      throw BadInputException.overLimit("the record", LookbackOptions.MAX_RECORD.key(), maxRecord);
    }
    return value;
  }

  private long timestamp(JsonNode json, ConsumerRecord<byte[], byte[]> message) {
    JsonNode value = EventLayout.find(json, layout.tsPath());
    List<String> warnings = new ArrayList<>(0);
    // The search for another time is too slow to repeat once it has been reported.
    if (!EventLayout.isPresent(value) && logged.isEmpty()) {
      layout.warnOfOtherTime(json, warnings::add);
    }
    // Fluent Bit writes its timestamps as seconds with a fraction, even if that is zero.
    boolean isSeconds =
        layout.unit() == EpochScale.MILLISECONDS
            && value.isBigDecimal()
            && Math.abs(value.doubleValue()) < Timestamps.MAX_EPOCH_SECONDS;
    long timestamp =
        isSeconds
            ? Math.round(value.doubleValue() * 1_000_000) / 1000
            : reader
                .times(layout.unit(), warnings::add)
                .eventTime(value, layout.tsPath(), message.timestamp());
    for (String sentence : warnings) {
      if (logged.size() < MAX_LOGGED_WARNINGS && logged.add(sentence)) {
        LOG.warn("{}: {}", MessageKeys.sourceOf(message), TerminalText.PLAIN.text(sentence));
      }
    }
    return timestamp;
  }

  @Override
  public long timestampOf(TextRecord<String> text) {
    return text.timestamp();
  }

  @Override
  public TextRecord<String> withTimestamp(TextRecord<String> text, long timestamp) {
    return new TextRecord<>(text.key(), timestamp, text.text());
  }

  @Override
  public TypeInformation<TextRecord<String>> eventType() {
    return LookbackTypes.textRecords(Types.STRING);
  }
}
