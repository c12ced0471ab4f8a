package dev.lookback.stream;

import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Query;
import dev.lookback.match.query.CompiledQuery;
import dev.lookback.state.value.AllKeysSnapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Counts what a subtask's keys have done for one command for all keys, since that was last sent on.
 */
public final class ReplyTally<K> {
  /** So many keys fit in one message, however their names must be escaped. */
  private static final int KEYS_PER_PART = 64;

  private final AllKeysSnapshot.Open open;
  private final List<AllKeysReply.KeyWindow<K>> windows = new ArrayList<>();
  private final Set<String> warnings = new TreeSet<>();
  private long keys;
  private long keysWithHits;
  private long count;
  private long rejected;

  /** The query, compiled once for all keys. */
  public @Nullable CompiledQuery compiled;

  public ReplyTally(AllKeysSnapshot.Open open) {
    this.open = open;
  }

  /** Counts a key whose query has found this many occurrences. */
  public void searched(long occurrences) {
    keys++;
    keysWithHits += occurrences > 0 ? 1 : 0;
    count += occurrences;
  }

  /** Counts a key whose query or look-back was rejected. */
  public void rejected() {
    keys++;
    rejected++;
  }

  public void alerted(long alerts) {
    count += alerts;
  }

  public void warn(List<String> sentences) {
    warnings.addAll(sentences);
  }

  public void list(AllKeysReply.KeyWindow<K> window) {
    windows.add(window);
  }

  /** Returns whether nothing has been counted since {@link #take}. */
  public boolean isEmpty() {
    return keys == 0 && count == 0 && windows.isEmpty() && warnings.isEmpty();
  }

  /**
   * Returns what has been counted, as replies that each go into a part of their own, and starts
   * again from nothing.
   */
  public List<AllKeysReply<K>> take(long upTo) {
    String id = open.command().id();
    List<AllKeysReply<K>> taken = new ArrayList<>();
    if (open.command().request() instanceof Query) {
      taken.add(
          new AllKeysReply.Summary<>(
              id,
              keys,
              keysWithHits,
              count,
              rejected,
              upTo == Long.MIN_VALUE ? null : upTo,
              List.copyOf(warnings)));
    } else if (open.command().request() != null) {
      taken.add(new AllKeysReply.Confirmed<>(id, count, rejected, List.copyOf(warnings)));
    } else {
      for (int from = 0; from == 0 || from < windows.size(); from += KEYS_PER_PART) {
        taken.add(
            new AllKeysReply.Keys<>(
                id, false, windows.subList(from, Math.min(windows.size(), from + KEYS_PER_PART))));
      }
    }
    windows.clear();
    warnings.clear();
    keys = 0;
    keysWithHits = 0;
    count = 0;
    rejected = 0;
    return taken;
  }
}
