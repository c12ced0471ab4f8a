package dev.lookback;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.event.TextRecord;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;

/**
 * Pins the bytes of stream elements in each format. Unaligned checkpoints hold such elements, so
 * these bytes must stay readable in every release.
 */
class LookbackTypesTest {
  private static final Origin ORIGIN = new Origin("f:1", "{");
  private static final Match MATCH =
      Match.pattern(List.of(Literal.of(new byte[] {0, -1})))
          .withAll("a")
          .withNone("n")
          .withRegex("r")
          .ignoringCase();
  private static final Rule RULE =
      new Rule(MATCH, 2, ofMillis(3), ofMillis(4000), ofMillis(5), false, Map.of("l", "v"));
  private static final Hit HIT = new Hit(1L << 40, 2, -3, 4, "é😀", List.of("b"), List.of());

  @Test
  void textRecords() throws IOException {
    assertFormat(
        LookbackTypes.textRecords(Types.STRING),
        List.of(new TextRecord<>("k", -1, new byte[] {0, -1}), TextRecord.of("k", 2, "\uD800")),
        "01026bffffffffffffffff0400ff01026b000000000000000206efbfbd",
        "02026bffffffffffffffff0400ff02026b000000000000000206efbfbd",
        "03026bffffffffffffffff0400ff03026b000000000000000206efbfbd");
  }

  @Test
  void commands() throws IOException {
    assertFormat(
        LookbackTypes.commands(Types.STRING),
        List.of(
            Command.query("k", 1, "q", new Query(MATCH, 2, 3, 4, 5, true)).withOrigin(ORIGIN),
            Command.watch("k", 1, "w", RULE),
            Command.unwatch("k", 1, "u"),
            Command.rules("k", 1, "r")),
        "01026b0000000000000001027100020400ff02026102026e01027201000000000000000200000000"
            + "000000030000000000000004000000050104663a31027b01026b0000000000000001027701020400"
            + "ff02026102026e01027201000000020100809bee02010800010080ade2040002026c027601010102"
            + "6b0000000000000001027502010101026b00000000000000010272030101",
        "0200026b0000000000000001027100020400ff02026102026e010272010000000000000000020000"
            + "0000000000030000000000000004000000050100000004663a31027b0200026b0000000000000001"
            + "027701020400ff02026102026e0102720100000000020100809bee02010800010080ade204000202"
            + "6c0276000001010200026b000000000000000102750201010200026b000000000000000102720301"
            + "01",
        "0300026b0000000000000001027100020400ff02026102026e010272010000000000000000020000"
            + "0000000000030000000000000004000000050100000004663a31027b000300026b00000000000000"
            + "01027701020400ff02026102026e0102720100000000020100809bee02010800010080ade2040002"
            + "026c02760000000101000300026b00000000000000010275020101000300026b0000000000000001"
            + "027203010100");
  }

  @Test
  void results() throws IOException {
    assertFormat(
        LookbackTypes.results(Types.STRING),
        List.of(
            new Answer<>("k", "q", 1, 2, 3L, 4, true, false, List.of(HIT), 5L, 6L, Breakdown.NONE),
            new Alert<>("k", "w", "id", 1, 2, true, null, Map.of("l", "v"), List.of(HIT)),
            new Ack<>("k", "w"),
            new RuleList<>("k", "r", true, List.of(new RuleList.Entry("w", RULE, true))),
            new Rejection<>(null, null, "why", ORIGIN)),
        "0101026b010271000000000000000001000000000000000201060000000000000004010002808080"
            + "80804004050804e901bdb00380bc030102026201000101026b010277010369640000000000000001"
            + "0000000000000002010002026c02760280808080804004050804e901bdb00380bc03010202620100"
            + "0101026b010277020101026b0102720301020277020400ff02026102026e01027201000000020100"
            + "809bee02010800010080ade2040002026c027601010000040477687904663a31027b",
        "0201026b010271000000000000000001000000000000000201060000000000000004010002808080"
            + "80804004050804e901bdb00380bc03010202620100010a010c00000000000201026b010277010369"
            + "6400000000000000010000000000000002010002026c02760280808080804004050804e901bdb003"
            + "80bc03010202620100000201026b01027702000201026b0102720301020277020400ff0202610202"
            + "6e0102720100000000020100809bee02010800010080ade2040002026c0276000001020000040477"
            + "687904663a31027b",
        "0301026b010271000000000000000001000000000000000201060000000000000004010002808080"
            + "80804004050804e901bdb00380bc03010202620100010a010c0000000000000301026b0102770103"
            + "696400000000000000010000000000000002010002026c02760280808080804004050804e901bdb0"
            + "0380bc0301020262010000000301026b01027702000301026b0102720301020277020400ff020261"
            + "02026e0102720100000000020100809bee02010800010080ade2040002026c027600000001030000"
            + "040477687904663a31027b00");
  }

  @Test
  void functionsCanCaptureRulesAndQueries() throws Exception {
    assertThat(InstantiationUtil.clone(RULE)).isEqualTo(RULE);
    assertThat(InstantiationUtil.clone(Query.of(MATCH))).isEqualTo(Query.of(MATCH));
  }

  @Test
  void otherKeysAndOtherStreamsAreIncompatible() {
    TypeSerializerSnapshot<Object> text = snapshotOf(LookbackTypes.textRecords(Types.STRING));

    for (TypeInformation<?> other :
        List.of(LookbackTypes.textRecords(Types.LONG), LookbackTypes.commands(Types.STRING))) {
      assertThat(snapshotOf(other).resolveSchemaCompatibility(text).isIncompatible()).isTrue();
    }
  }

  @Test
  void elementOfLaterFormatIsRefused() {
    TypeSerializer<?> serializer =
        snapshotOf(LookbackTypes.results(Types.STRING)).restoreSerializer();

    assertThatThrownBy(() -> serializer.deserialize(new DataInputDeserializer(new byte[] {99})))
        .hasMessageContaining("too new");
  }

  @SuppressWarnings("unchecked")
  private static TypeSerializerSnapshot<Object> snapshotOf(TypeInformation<?> type) {
    return (TypeSerializerSnapshot<Object>)
        type.createSerializer(new SerializerConfigImpl()).snapshotConfiguration();
  }

  /** The elements must be written as the last of the formats, and be readable from each. */
  private static <T> void assertFormat(TypeInformation<T> type, List<T> elements, String... formats)
      throws IOException {
    TypeSerializer<T> serializer = type.createSerializer(new SerializerConfigImpl());
    DataOutputSerializer out = new DataOutputSerializer(64);
    for (T element : elements) {
      serializer.serialize(element, out);
    }
    assertThat(HexFormat.of().formatHex(out.getCopyOfBuffer()))
        .isEqualTo(formats[formats.length - 1]);
    for (String hex : formats) {
      DataInputDeserializer earlier = new DataInputDeserializer(HexFormat.of().parseHex(hex));
      for (T element : elements) {
        assertThat(serializer.deserialize(earlier)).isEqualTo(element);
      }
    }

    TypeSerializerSnapshot.writeVersionedSnapshot(out, serializer.snapshotConfiguration());
    DataInputDeserializer in = new DataInputDeserializer(out.getCopyOfBuffer());
    for (T element : elements) {
      assertThat(serializer.deserialize(in)).isEqualTo(element);
    }
    TypeSerializerSnapshot<T> restored =
        TypeSerializerSnapshot.readVersionedSnapshot(in, type.getClass().getClassLoader());
    assertThat(restored.restoreSerializer()).isEqualTo(serializer);
    assertThat(
            serializer
                .snapshotConfiguration()
                .resolveSchemaCompatibility(restored)
                .isCompatibleAsIs())
        .isTrue();
  }

  @Test
  void descriptionsAndWarningsSurviveSerialization() throws IOException {
    Command<String> watch =
        Command.watch("k", 1, "w", RULE.withDescription("why"))
            .withOrigin(new Origin("f:1", "{", List.of("odd")));
    Answer<String> answer =
        new Answer<>("k", "q", 1, 2, 3L, 4, true, false, List.of()).withWarnings(List.of("odd"));

    assertThat(copy(LookbackTypes.commands(Types.STRING), watch)).isEqualTo(watch);
    assertThat(((Answer<String>) copy(LookbackTypes.results(Types.STRING), answer)).warnings())
        .containsExactly("odd");
  }

  private static <T> T copy(TypeInformation<T> type, T element) throws IOException {
    TypeSerializer<T> serializer = type.createSerializer(new SerializerConfigImpl());
    return InstantiationUtil.deserializeFromByteArray(
        serializer, InstantiationUtil.serializeToByteArray(serializer, element));
  }
}
