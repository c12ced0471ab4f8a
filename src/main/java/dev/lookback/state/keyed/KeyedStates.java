package dev.lookback.state.keyed;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.count.GroupStore;
import dev.lookback.match.rule.RuleCosts;
import dev.lookback.match.rule.RuleStore.Progress;
import dev.lookback.state.StateKind;
import dev.lookback.state.value.ChunkSummary;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.KeyHeader;
import dev.lookback.state.value.PackedChunk;
import dev.lookback.state.value.ReleaseCursor;
import dev.lookback.state.value.TextHeader;
import dev.lookback.state.value.Waiting;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.StringSerializer;

/** The handles of all keyed state. Each refers to Flink's current key. */
public final class KeyedStates {
  final ValueState<KeyHeader> keyHeader;
  final ValueState<TextHeader> textHeader;

  /** The sealed chunks, by number. */
  final MapState<Long, PackedChunk> chunks;

  /** The summaries of the sealed chunks, by the same numbers. */
  final MapState<Long, ChunkSummary> summaries;

  /** The records of the chunk that is being filled, which follows the last sealed one. */
  final ListState<KeyEvent.StoredRecord> openChunk;

  /** The key's own rules, by id. */
  final MapState<String, Rule> rules;

  /** The progress of own and shared rules, by rule id. */
  final MapState<String, Progress> progress;

  /** What the rules that can be costly owe, by rule id. */
  final MapState<String, RuleCosts.Cost> ruleCosts;

  /** The hits of records that count toward a threshold, by "recordNumber:ruleId". */
  final MapState<String, Hit> remembered;

  /** The groups of rules, by "hash:ruleId". */
  final MapState<String, GroupStore.Stored> groups;

  /** The nodes of the queues that order them, by "number:ruleId". */
  final MapState<String, GroupStore.Node> groupQueues;

  final MapState<String, GroupStore.Header> groupHeaders;

  final ListState<DelayedQuery> delayed;
  final ListState<KeyEvent.StoredCommand> atEnd;

  final ListState<Waiting> waiting;

  /** Events that wait for the watermark, by "time:number". */
  final MapState<String, KeyEvent> buffer;

  final MapState<Long, ReleaseCursor> releasing;

  /** Registers the states. */
  public KeyedStates(RuntimeContext context) {
    keyHeader = value(context, StateKind.KEY_HEADER);
    textHeader = value(context, StateKind.TEXT_HEADER);
    chunks = map(context, LongSerializer.INSTANCE, StateKind.CHUNKS);
    summaries = map(context, LongSerializer.INSTANCE, StateKind.SUMMARIES);
    openChunk = list(context, StateKind.OPEN_CHUNK);
    rules = map(context, StringSerializer.INSTANCE, StateKind.RULES);
    progress = map(context, StringSerializer.INSTANCE, StateKind.PROGRESS);
    ruleCosts = map(context, StringSerializer.INSTANCE, StateKind.RULE_COSTS);
    remembered = map(context, StringSerializer.INSTANCE, StateKind.REMEMBERED);
    groups = map(context, StringSerializer.INSTANCE, StateKind.GROUPS);
    groupQueues = map(context, StringSerializer.INSTANCE, StateKind.GROUP_QUEUES);
    groupHeaders = map(context, StringSerializer.INSTANCE, StateKind.GROUP_HEADERS);
    delayed = list(context, StateKind.DELAYED);
    atEnd = list(context, StateKind.AT_END);
    waiting = list(context, StateKind.WAITING);
    buffer = map(context, StringSerializer.INSTANCE, StateKind.BUFFER);
    releasing = map(context, LongSerializer.INSTANCE, StateKind.RELEASING);
  }

  /**
   * Returns whether the job runs in BATCH mode. A function can tell that only from the classes of
   * its state backend.
   */
  public boolean areForBatchMode() {
    return keyHeader.getClass().getSimpleName().startsWith("BatchExecution");
  }

  private static <T> ValueState<T> value(RuntimeContext context, StateKind<T> kind) {
    return context.getState(new ValueStateDescriptor<>(kind.name(), kind.serializer()));
  }

  private static <T> ListState<T> list(RuntimeContext context, StateKind<T> kind) {
    return context.getListState(new ListStateDescriptor<>(kind.name(), kind.serializer()));
  }

  private static <U, T> MapState<U, T> map(
      RuntimeContext context, TypeSerializer<U> keys, StateKind<T> kind) {
    return context.getMapState(new MapStateDescriptor<>(kind.name(), keys, kind.serializer()));
  }
}
