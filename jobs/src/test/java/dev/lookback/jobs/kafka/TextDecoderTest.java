package dev.lookback.jobs.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.config.JobOptions;
import java.util.Optional;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.types.Either;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextDecoderTest {
  private static final long KAFKA_TIME = 42;

  private final Configuration config = new Configuration();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          kubernetes.namespace_name | log | @timestamp | {"@timestamp":1700000000.123456,"log":"hi","kubernetes":{"namespace_name":"acme"}}
          kubernetes.labels.app.kubernetes.io/name | message | timestamp | {"timestamp":"2023-11-14T22:13:20.123456789Z","message":"hi","kubernetes":{"labels":{"app":"x","app.kubernetes.io/name":"acme"}}}
          fields.tenant | message | @timestamp | {"@timestamp":"2023-11-14T22:13:20.123Z","@metadata":{"beat":"filebeat"},"message":"hi","fields":{"tenant":"acme"}}
          service.name | message | ts | {"ts":1700000000123,"message":"hi","service.name":"acme"}
          """)
  void readsWhatShippersWrite(String key, String text, String ts, String json) {
    config.set(KafkaOptions.TEXT_FORMAT, KafkaOptions.TextFormat.JSON);
    config
        .set(KafkaOptions.KEY_PATH, key)
        .set(KafkaOptions.TEXT_PATH, text)
        .set(KafkaOptions.TS_PATH, ts);
    assertThat(decode("ignored", json).right())
        .isEqualTo(TextRecord.of("acme", 1_700_000_000_123L, "hi"));
  }

  @Test
  void kafkaStandsInForWhatJsonLeavesOut() {
    config.set(KafkaOptions.TEXT_FORMAT, KafkaOptions.TextFormat.JSON);
    assertThat(decode("acme", "{\"text\":\"\"}").right())
        .isEqualTo(TextRecord.of("acme", KAFKA_TIME, ""));
  }

  @Test
  void rawTextKeepsEveryByte() {
    assertThat(decode("7", "\0ÿ\n").right())
        .isEqualTo(new TextRecord<>("7", KAFKA_TIME, new byte[] {0, -1, '\n'}));
  }

  @ParameterizedTest
  @CsvSource({
    "seconds, 1700000000",
    "seconds, 1700000000.0",
    "seconds, '\"1700000000\"'",
    "seconds, '\"2023-11-14T22:13:20Z\"'",
    "milliseconds, 1700000000000",
    "microseconds, 1700000000000999",
    "nanoseconds, 1700000000000999999"
  })
  void aNumberIsInTheUnitThatIsSet(String unit, String time) {
    config.set(KafkaOptions.TEXT_FORMAT, KafkaOptions.TextFormat.JSON);
    config.setString(KafkaOptions.TS_UNIT.key(), unit);
    assertThat(decode("acme", "{\"text\":\"\",\"ts\":" + time + "}").right().timestamp())
        .isEqualTo(1_700_000_000_000L);
  }

  @ParameterizedTest
  @CsvSource({
    ",text,is missing",
    "'',text,is empty",
    "ÿ,text,UTF-8",
    "acme,,is null",
    "acme,123456789,lookback.limits.record"
  })
  void rejectsBadRawMessages(String key, String value, String reason) {
    config.setString("lookback.limits.record", "8");
    Rejection<String> rejection = (Rejection<String>) decode(key, value).left();
    assertThat(rejection.reason()).contains(reason);
    assertThat(rejection.origin().source()).isEqualTo("logs:3:17");
  }

  private Either<Result<String>, TextRecord<String>> decode(String key, String value) {
    return new TextDecoder(JobOptions.eventReader(config), config)
        .decode(
            new ConsumerRecord<>(
                "logs",
                3,
                17,
                KAFKA_TIME,
                TimestampType.CREATE_TIME,
                0,
                0,
                bytes(key),
                bytes(value),
                new RecordHeaders(),
                Optional.empty()),
            false);
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(ISO_8859_1);
  }
}
