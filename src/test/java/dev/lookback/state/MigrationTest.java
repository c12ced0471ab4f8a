package dev.lookback.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.lookback.SharedFlink;
import dev.lookback.event.Rule;
import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.StateFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Simulates a later release that has changed the bytes of every state, and lets Flink migrate the
 * first release's savepoints to it. Every migrated value must equal what the current release reads
 * from them.
 */
@ExtendWith(SharedFlink.class)
class MigrationTest {
  private static final Path RELEASE = Path.of("test/resources/savepoints/490a016").toAbsolutePath();
  private static final int NEXT = StateFormat.VERSION + 1;
  private static final int NEW_FIELD = 0x5EED;

  /** For each state, its values in the current format. */
  private static final Map<String, Set<String>> VALUES = new ConcurrentHashMap<>();

  @ParameterizedTest
  @CsvSource({"canonical, hashmap", "canonical, rocksdb", "native, rocksdb"})
  void everyValueOfEveryStateIsMigrated(String savepoint, String backend) throws Exception {
    Map<String, Set<String>> today = read(savepoint, backend, false);
    assertThat(today)
        .hasSize(12)
        .allSatisfy((name, values) -> assertThat(values).as(name).isNotEmpty());
    assertThat(read(savepoint, backend, true)).isEqualTo(today);
  }

  @Test
  void onlyAStateThatHasChangedIsMigrated() {
    TypeSerializerSnapshot<Rule> today = StateKind.RULES.serializer().snapshotConfiguration();
    assertThat(
            changed(StateKind.RULES)
                .snapshotConfiguration()
                .resolveSchemaCompatibility(today)
                .isCompatibleAfterMigration())
        .isTrue();
    assertThat(
            new StateSerializer<>(StateKind.RULES, NEXT)
                .snapshotConfiguration()
                .resolveSchemaCompatibility(today)
                .isCompatibleAsIs())
        .isTrue();
  }

  @Test
  void theSerializerOfAnEarlierFormatReadsItAndRefusesToWriteIt() throws Exception {
    DataOutputSerializer out = new DataOutputSerializer(64);
    StateKind.RULES.serializer().serialize(Rule.of("x"), out);
    StateSerializer<Rule> earlier = new StateSerializer<>(withNewField(StateKind.RULES), NEXT - 1);
    assertThat(earlier.deserialize(new DataInputDeserializer(out.getCopyOfBuffer())))
        .isEqualTo(Rule.of("x"));
    assertThatIOException()
        .isThrownBy(() -> earlier.serialize(Rule.of("x"), out))
        .withMessageContaining("can only be read");
  }

  private static <T> StateSerializer<T> changed(StateKind<T> kind) {
    return new StateSerializer<>(withNewField(kind), NEXT);
  }

  /** The next format begins each value with a new field, so it cannot read unmigrated bytes. */
  private static <T> StateKind<T> withNewField(StateKind<T> kind) {
    return new StateKind<>(
        kind.name(),
        NEXT,
        new Codec<>(
            (value, out) -> {
              out.writeShort(NEW_FIELD);
              kind.codec().write(value, out);
            },
            (in, format) -> {
              if (format >= NEXT) {
                assertThat(in.readShort()).as(kind.name()).isEqualTo((short) NEW_FIELD);
              }
              return kind.codec().read(in, Math.min(format, StateFormat.VERSION));
            }));
  }

  private static Map<String, Set<String>> read(String savepoint, String backend, boolean next)
      throws Exception {
    Configuration config = new Configuration();

    config.setString("state.backend.type", backend);
    config.setString("pipeline.max-parallelism", "8");
    config.setString(
        "execution.state-recovery.path", RELEASE.resolve(savepoint).toUri().toString());
    config.setString("execution.state-recovery.ignore-unclaimed-state", "true");
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment(config);
    env.fromData("acme", "globex", "initech")
        .keyBy(key -> key, Types.STRING)
        .process(new StateReader(next))
        .uid("lookback")
        .sinkTo(new DiscardingSink<>());
    VALUES.clear();
    env.execute();
    return Map.copyOf(VALUES);
  }

  /** Stands in for the operator, and puts what its states hold into {@link #VALUES}. */
  private static final class StateReader extends KeyedProcessFunction<String, String, String>
      implements CheckpointedFunction {
    private static final long serialVersionUID = 1L;

    private final boolean next;

    StateReader(boolean next) {
      this.next = next;
    }

    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
      union(context, StateKind.SUBTASK);
      union(context, StateKind.SHARED_RULE_SETS);
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) {}

    @Override
    public void processElement(String key, Context context, Collector<String> out)
        throws Exception {
      value(key, StateKind.KEY_HEADER);
      value(key, StateKind.TEXT_HEADER);
      map(key, LongSerializer.INSTANCE, StateKind.CHUNKS);
      map(key, StringSerializer.INSTANCE, StateKind.RULES);
      map(key, StringSerializer.INSTANCE, StateKind.PROGRESS);
      map(key, StringSerializer.INSTANCE, StateKind.REMEMBERED);
      map(key, StringSerializer.INSTANCE, StateKind.BUFFER);
      list(key, StateKind.OPEN_CHUNK);
      list(key, StateKind.DELAYED);
      list(key, StateKind.AT_END);
    }

    private <T> void union(FunctionInitializationContext context, StateKind<T> kind)
        throws Exception {
      note(
          "",
          kind,
          context
              .getOperatorStateStore()
              .getUnionListState(new ListStateDescriptor<>(kind.name(), serializer(kind)))
              .get());
    }

    private <T> void value(String key, StateKind<T> kind) throws Exception {
      note(
          key,
          kind,
          List.of(
              getRuntimeContext()
                  .getState(new ValueStateDescriptor<>(kind.name(), serializer(kind)))
                  .value()));
    }

    private <T> void list(String key, StateKind<T> kind) throws Exception {
      note(
          key,
          kind,
          getRuntimeContext()
              .getListState(new ListStateDescriptor<>(kind.name(), serializer(kind)))
              .get());
    }

    private <U, T> void map(String key, TypeSerializer<U> keys, StateKind<T> kind)
        throws Exception {
      for (Map.Entry<U, T> entry :
          getRuntimeContext()
              .getMapState(new MapStateDescriptor<>(kind.name(), keys, serializer(kind)))
              .entries()) {
        note(key + "/" + entry.getKey(), kind, List.of(entry.getValue()));
      }
    }

    private <T> StateSerializer<T> serializer(StateKind<T> kind) {
      return next ? changed(kind) : kind.serializer();
    }

    private static <T> void note(String place, StateKind<T> kind, Iterable<T> values)
        throws IOException {
      Set<String> noted = VALUES.computeIfAbsent(kind.name(), name -> new HashSet<>());
      int index = 0;
      for (T value : values) {

        DataOutputSerializer bytes = new DataOutputSerializer(64);
        kind.codec().write(value, bytes);
        noted.add(place + "#" + index++ + " " + HexFormat.of().formatHex(bytes.getCopyOfBuffer()));
      }
    }
  }
}
