package dev.lookback.stream;

import dev.lookback.event.AllKeysReply;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.message.MessageSplitter;
import dev.lookback.state.value.ReplyPart;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.util.Collector;

/**
 * Sums the subtasks' parts up into one reply for each command for all keys. It runs as a single
 * subtask. A reply is sent once all key groups are done. After a rescaling some are reported done
 * twice, which changes nothing.
 */
@SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
public final class ReplySum<K>
    implements FlatMapFunction<ReplyPart<K>, AllKeysReply<K>>, CheckpointedFunction {
  private static final long serialVersionUID = 1L;

  private final TypeInformation<ReplyPart<K>> type;

  /** The sum of each command's parts so far. */
  private transient Map<Long, ReplyPart<K>> sums;

  /**
   * Each subtask finishes the commands in their order, so the replies are sent in that order too.
   */
  private transient long lastReplied;

  private transient ListState<ReplyPart<K>> sumsState;
  private transient ListState<Long> lastRepliedState;

  public ReplySum(TypeInformation<ReplyPart<K>> type) {
    this.type = type;
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    OperatorStateStore store = context.getOperatorStateStore();
    sumsState = store.getListState(new ListStateDescriptor<>("lookback-reply-sums", type));
    lastRepliedState =
        store.getListState(new ListStateDescriptor<>("lookback-last-replied", Types.LONG));
    sums = new HashMap<>();
    sumsState.get().forEach(sum -> sums.put(sum.number(), sum));
    lastRepliedState.get().forEach(stored -> lastReplied = stored);
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    sumsState.update(List.copyOf(sums.values()));
    lastRepliedState.update(List.of(lastReplied));
  }

  @Override
  public void flatMap(ReplyPart<K> part, Collector<AllKeysReply<K>> out) {
    if (part.number() <= lastReplied) {
      return;
    }
    ReplyPart<K> earlier = sums.remove(part.number());
    BitSet done = (BitSet) part.doneGroups().clone();
    List<AllKeysReply<K>> replies = part.replies();
    if (earlier != null) {
      done.or(earlier.doneGroups());
      replies = sum(earlier.replies(), replies, out);
    }
    if (done.cardinality() < part.groupCount()) {
      sums.put(part.number(), new ReplyPart<>(part.number(), replies, done, part.groupCount()));
    } else {
      lastReplied = part.number();
      replies.forEach(out::collect);
    }
  }

  /** Sends the parts of a list of keys as they fill up. */
  private List<AllKeysReply<K>> sum(
      List<AllKeysReply<K>> earlier, List<AllKeysReply<K>> later, Collector<AllKeysReply<K>> out) {
    if (earlier.isEmpty() || later.isEmpty()) {
      return earlier.isEmpty() ? later : earlier;
    }
    AllKeysReply<K> first = earlier.get(0);
    if (first instanceof AllKeysReply.Summary<K> a
        && later.get(0) instanceof AllKeysReply.Summary<K> b) {
      Long upTo =
          a.upTo() == null || b.upTo() == null ? null : Long.valueOf(Math.min(a.upTo(), b.upTo()));
      return List.of(
          new AllKeysReply.Summary<>(
              a.id(),
              a.keys() + b.keys(),
              a.keysWithHits() + b.keysWithHits(),
              a.count() + b.count(),
              a.rejected() + b.rejected(),
              upTo,
              union(a.warnings(), b.warnings())));
    }
    if (first instanceof AllKeysReply.Confirmed<K> a
        && later.get(0) instanceof AllKeysReply.Confirmed<K> b) {
      return List.of(
          new AllKeysReply.Confirmed<>(
              a.id(),
              a.alerts() + b.alerts(),
              a.rejected() + b.rejected(),
              union(a.warnings(), b.warnings())));
    }
    if (first instanceof AllKeysReply.Keys<K> a && later.get(0) instanceof AllKeysReply.Keys<K> b) {
      List<AllKeysReply<K>> rest = new ArrayList<>();
      MessageSplitter<AllKeysReply.KeyWindow<K>> splitter =
          new MessageSplitter<>(
              (keys, more) -> {
                Consumer<AllKeysReply<K>> target = more ? out::collect : rest::add;
                target.accept(new AllKeysReply.Keys<>(a.id(), more, keys));
              });
      Stream.concat(a.keys().stream(), b.keys().stream())
          .forEach(key -> splitter.add(key, MessageSize.of(key)));
      splitter.finish();
      return rest;
    }
    return earlier;
  }

  private static List<String> union(List<String> some, List<String> others) {
    return Stream.concat(some.stream(), others.stream()).distinct().sorted().toList();
  }
}
