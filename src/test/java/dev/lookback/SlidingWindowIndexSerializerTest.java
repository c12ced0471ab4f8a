package dev.lookback;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexSettings;
import dev.lookback.index.SlidingWindowIndex;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.java.typeutils.GenericTypeInfo;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

@DisabledIfSystemProperty(named = "flink.other", matches = "1\\..*", disabledReason = "Kryo 2")
class SlidingWindowIndexSerializerTest {
  private static final int WINDOW = 10_000;

  private final SlidingWindowIndex index =
      new SlidingWindowIndex(IndexSettings.of(WINDOW).withLayout(IndexLayout.PAPER).withDelay(64));
  private TypeSerializer<SlidingWindowIndex> serializer;
  private byte[] bytes;

  @BeforeEach
  void serializeThroughFlinksKryo() throws IOException {
    String registration =
        "dev.lookback.index.SlidingWindowIndex: {type: kryo, kryo-type: registered,"
            + " class: dev.lookback.SlidingWindowIndexSerializer}";
    SerializerConfigImpl config = new SerializerConfigImpl();
    config.configure(
        new Configuration().set(PipelineOptions.SERIALIZATION_CONFIG, List.of(registration)),
        getClass().getClassLoader());
    serializer = new GenericTypeInfo<>(SlidingWindowIndex.class).createSerializer(config);
    for (int i = 0; i < 3000; i++) {
      index.append("line " + i + "\n");
    }
    DataOutputSerializer out = new DataOutputSerializer(64);
    serializer.serialize(index, out);
    bytes = out.getCopyOfBuffer();
  }

  @Test
  void holdsOnlyTextAndGoesOnAsTheOriginalDoes() throws IOException {
    assertThat(bytes.length).isBetween(WINDOW, WINDOW + 100);
    List<SlidingWindowIndex> copies = List.of(read(), serializer.copy(index));

    index.append("line 2999 again");
    for (SlidingWindowIndex copy : copies) {
      copy.append("line 2999 again");
      assertThat(copy.settings()).isEqualTo(index.settings());
      assertThat(copy.find("e 29")).hasSize(101).isEqualTo(index.find("e 29"));
      copy.catchUp();
      assertThat(copy.find("e 29")).isEqualTo(index.find("e 29"));
    }
  }

  @Test
  void damagedTextIsAnError() {
    bytes[bytes.length / 2]++;

    assertThatThrownBy(this::read).hasMessageContaining("corrupt");
  }

  private SlidingWindowIndex read() throws IOException {
    return serializer.deserialize(new DataInputDeserializer(bytes));
  }
}
