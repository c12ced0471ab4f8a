package dev.lookback.jobs.kafka;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BigIntegerNode;
import dev.lookback.LookbackOptions;
import dev.lookback.LookbackTypes;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Timestamps;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.kafka.KafkaOptions.EpochUnit;
import dev.lookback.jobs.kafka.KafkaOptions.TextFormat;
import dev.lookback.jobs.kafka.source.Decoder;
import java.math.BigDecimal;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.types.Either;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the messages of the text topic into records. In the raw format the Kafka key is the
 * tenant and the value is the record. In the JSON format the value is a log shipper's object, and
 * the settings say which fields hold the tenant, the text and the time.
 */
final class TextDecoder implements Decoder<TextRecord<String>> {
  private static final long serialVersionUID = 1L;

  /**
   * A number with a decimal point is read as seconds if it is below this limit. The limit is in the
   * year 5138 when read as seconds, and in 1973 when read as milliseconds, so the two are not
   * confused.
   */
  private static final double MAX_EPOCH_SECONDS = 1e11;

  private final EventReader reader;
  private final MemorySize maxRecord;
  private final TextFormat format;
  private final String keyPath;
  private final String textPath;
  private final String timestampPath;
  private final EpochUnit unit;

  TextDecoder(EventReader reader, ReadableConfig config) {
    this.reader = reader;
    maxRecord = config.get(LookbackOptions.MAX_RECORD);
    format = config.get(KafkaOptions.TEXT_FORMAT);
    keyPath = config.get(KafkaOptions.KEY_PATH);
    textPath = config.get(KafkaOptions.TEXT_PATH);
    timestampPath = config.get(KafkaOptions.TS_PATH);
    unit = config.get(KafkaOptions.TS_UNIT);
  }

  @Override
  public Either<Result<String>, TextRecord<String>> decode(
      ConsumerRecord<byte[], byte[]> message, boolean backlog) {
    byte[] value = message.value();
    String key = null;
    try {
      if (format == TextFormat.RAW) {
        key = kafkaKey(message.key());
        return Either.Right(
            new TextRecord<>(key, message.timestamp(), withinLimit(present(value))));
      }
      JsonNode json = reader.parse(present(value));
      JsonNode tenant = find(json, keyPath);
      boolean named = !tenant.isMissingNode() && !tenant.isNull();
      key =
          named || message.key() == null
              ? EventReader.name(tenant, keyPath)
              : kafkaKey(message.key());
      long timestamp = timestamp(find(json, timestampPath), message.timestamp());
      return Either.Right(
          new TextRecord<>(key, timestamp, reader.text(find(json, textPath), textPath)));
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

  private long timestamp(JsonNode value, long fallback) {
    if (unit != EpochUnit.MILLISECONDS && Timestamps.isNumber(value.asText())) {
      BigDecimal millis = new BigDecimal(value.asText().strip()).scaleByPowerOfTen(unit.exponent);
      return reader.timestamp(
          BigIntegerNode.valueOf(millis.toBigInteger()), timestampPath, fallback);
    }
    // Fluent Bit writes its timestamps as seconds with a fraction.
    if (value.isBigDecimal() && Math.abs(value.doubleValue()) < MAX_EPOCH_SECONDS) {
      return Math.round(value.doubleValue() * 1_000_000) / 1000;
    }
    return reader.timestamp(value, timestampPath, fallback);
  }

  /**
   * Returns the value at a dotted path, or a missing node. Each dot may either lead into a nested
   * object or be part of a field's name.
   */
  private static JsonNode find(JsonNode node, String path) {
    JsonNode found = node.path(path);
    for (int dot = path.indexOf('.');
        dot >= 0 && found.isMissingNode();
        dot = path.indexOf('.', dot + 1)) {
      JsonNode child = node.path(path.substring(0, dot));
      if (child.isObject()) {
        found = find(child, path.substring(dot + 1));
      }
    }
    return found;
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
