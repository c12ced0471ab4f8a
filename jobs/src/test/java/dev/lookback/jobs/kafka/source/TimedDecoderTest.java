package dev.lookback.jobs.kafka.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.types.Either;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class TimedDecoderTest {
  @Test
  void aMessageThatBreaksTheDecoderIsRejectedAndPassed() {
    TimedDecoder<Long> decoder =
        new TimedDecoder<>(new Numbers(), new TimeRules(0, 0, 0), new UnregisteredMetricsGroup());
    AtomicLong next = new AtomicLong();
    decoder.add(new TopicPartition("text", 0), next);
    List<Either<Result<String>, Long>> out = new ArrayList<>();
    decoder.emit(
        new ConsumerRecord<>("text", 0, 41, null, "poison".getBytes(UTF_8)),
        new ListCollector<>(out));
    assertThat(((Rejection<String>) out.get(0).left()).origin())
        .isEqualTo(new Origin("text:0:41", "poison"));
    assertThat(next).hasValue(42);
  }

  /** Throws on any message that is not a number. */
  private record Numbers() implements Decoder<Long> {
    @Override
    public Either<Result<String>, Long> decode(
        ConsumerRecord<byte[], byte[]> message, boolean backlog) {
      return Either.Right(Long.parseLong(new String(message.value(), UTF_8)));
    }

    @Override
    public long timestampOf(Long event) {
      return event;
    }

    @Override
    public Long withTimestamp(Long event, long timestamp) {
      return timestamp;
    }

    @Override
    public TypeInformation<Long> eventType() {
      return Types.LONG;
    }
  }
}
