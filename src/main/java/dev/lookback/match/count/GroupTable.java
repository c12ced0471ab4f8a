package dev.lookback.match.count;

import static dev.lookback.match.EpochMillis.NEVER;
import static java.util.Objects.requireNonNull;

import dev.lookback.event.Rule;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.count.GroupStore.Entry;
import dev.lookback.match.count.GroupStore.Header;
import dev.lookback.match.count.GroupStore.Stored;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The groups of one rule, read on demand, with three queues: by latest match, by when a group is
 * spent, and by deadline.
 *
 * <p>A match mostly moves a group later in these orders. The queues are not told of that, so a
 * record costs one read and one write of its group. An entry is put right when it gets to the
 * front.
 */
public final class GroupTable {
  private static final int QUEUES = 3;
  private static final Header EMPTY =
      new Header(0, 0, Long.MIN_VALUE, QUEUES, 0, Long.MIN_VALUE, false, 0);

  /** The most entries of spent groups that one record looks at, unless it needs room. */
  private static final int MAX_SWEPT = 256;

  /** What a read and a write of a group cost, in units of work. */
  private static final int UNITS_PER_GROUP = 10_000;

  private final GroupStore store;
  private final NodeCache nodes;
  private final GroupQueue byTouch;
  private final GroupQueue bySpent;
  private final GroupQueue byDeadline;
  private Header written;
  private int size;
  private long touches;
  private long greatestTime;
  private int lasting;
  private long latestEnd;
  private boolean wasOverLimit;

  /** See {@link Header#alertsSent}. {@link #clear} leaves it as it is. */
  public long alertsSent;

  public GroupTable(GroupStore store) {
    this.store = store;
    written = Objects.requireNonNullElse(store.header(), EMPTY);
    nodes = new NodeCache(store, written.nextNode());
    byTouch = new GroupQueue(nodes, 0);
    bySpent = new GroupQueue(nodes, 1);
    byDeadline = new GroupQueue(nodes, 2);
    size = written.size();
    touches = written.touches();
    greatestTime = written.greatestTime();
    lasting = written.lasting();
    latestEnd = written.latestEnd();
    wasOverLimit = written.wasOverLimit();
    alertsSent = written.alertsSent();
  }

  /** Notes a matching record's time, and returns the record's number among the matching ones. */
  long touch(long time) {
    greatestTime = Math.max(greatestTime, time);
    return ++touches;
  }

  @Nullable Stored get(GroupKey key) {
    return store.group(key);
  }

  /**
   * Without {@code groupBy} there is one group, which like an ungrouped rule forgets only by its
   * own records.
   */
  boolean isSpent(Rule rule, Group group) {
    long spentAt = group.spentAt(rule);
    return spentAt != NEVER
        && spentAt <= (rule.groupBy().isEmpty() ? Long.MIN_VALUE : greatestTime);
  }

  /** Replaces what {@link #get} returned for a group, or removes the group if it is spent. */
  void put(Rule rule, GroupKey key, @Nullable Stored old, Group group) {
    if (isSpent(rule, group)) {
      remove(key, old);
      return;
    }
    long endsAt = group.endsAt(rule);
    size += old == null ? 1 : 0;
    lasting += (endsAt == NEVER ? 1 : 0) - (old != null && old.isLasting() ? 1 : 0);
    latestEnd = endsAt == NEVER ? latestEnd : Math.max(latestEnd, endsAt);
    store.putGroup(
        key,
        new Stored(
            group,
            endsAt == NEVER,
            lower(byTouch, key, old == null ? NEVER : old.byTouch(), group.touch()),
            lower(
                bySpent,
                key,
                old == null ? NEVER : old.bySpent(),
                rule.groupBy().isEmpty() ? NEVER : group.spentAt(rule)),
            lower(byDeadline, key, old == null ? NEVER : old.byDeadline(), group.deadline())));
  }

  /**
   * Removes some spent groups, and returns how many others had to be forgotten to keep to the
   * limit.
   */
  int prune(Rule rule, int limit) {
    for (int looks = 0; looks < MAX_SWEPT || size > limit; looks++) {
      Entry first = bySpent.first();
      if (first == null || first.priority() > greatestTime) {
        break;
      }
      Stored stored = requireNonNull(get(first.key()));
      if (isSpent(rule, stored.group())) {
        remove(first.key(), stored);
      } else {
        requeue(rule, first.key(), stored);
      }
    }
    int forgotten = 0;
    while (size > limit) {
      GroupKey key = requireNonNull(byTouch.first()).key();
      Stored stored = requireNonNull(get(key));
      if (stored.byTouch() == stored.group().touch()) {
        remove(key, stored);
        forgotten++;
      } else {
        requeue(rule, key, stored);
      }
    }
    return forgotten;
  }

  /** Removes a group, if it is there. */
  public void forget(GroupKey key) {
    remove(key, get(key));
  }

  /** Notes that groups were forgotten because of the limit, and returns whether that is new. */
  public boolean markOverLimit() {
    boolean isNew = !wasOverLimit;
    wasOverLimit = true;
    return isNew;
  }

  /** Returns a time before which no group's deadline comes, or {@link EpochMillis#NEVER}. */
  public long nextDeadline() {
    Entry first = byDeadline.first();
    return first == null ? NEVER : first.priority();
  }

  /** Returns the group that {@link #nextDeadline} stands for. Its deadline may have moved since. */
  @Nullable GroupKey nextDue() {
    Entry first = byDeadline.first();
    return first == null ? null : first.key();
  }

  /** Gives a group its true place in each queue. */
  void requeue(Rule rule, GroupKey key, Stored old) {
    Group group = old.group();
    store.putGroup(
        key,
        new Stored(
            group,
            old.isLasting(),
            move(byTouch, key, old.byTouch(), group.touch()),
            move(bySpent, key, old.bySpent(), group.spentAt(rule)),
            move(byDeadline, key, old.byDeadline(), group.deadline())));
  }

  /** Returns the time from which, if no record comes, no group has any effect. */
  public long noEffectFrom() {
    return size == 0 ? Long.MIN_VALUE : lasting > 0 ? NEVER : latestEnd;
  }

  /** Takes over the counts of a look-back's table, before its groups are added. */
  public void continueFrom(GroupTable lookBack) {
    touches = lookBack.touches;
    greatestTime = lookBack.greatestTime;
  }

  /** Adds a group of a look-back. */
  public void add(Rule rule, GroupKey key, Group group, Slice slice) {
    put(rule, key, null, group);
    slice.spend(UNITS_PER_GROUP);
  }

  /** Removes groups until the slice is over, and returns whether none is left. */
  public boolean clear(Slice slice) {
    for (Entry first = byTouch.first(); first != null; first = byTouch.first()) {
      remove(first.key(), get(first.key()));
      slice.spend(UNITS_PER_GROUP);
      if (size > 0 && slice.isOver()) {
        return false;
      }
    }
    touches = 0;
    greatestTime = Long.MIN_VALUE;
    latestEnd = Long.MIN_VALUE;
    wasOverLimit = false;
    nodes.nextNumber = QUEUES;
    return true;
  }

  /** Writes the header and the changed nodes. Groups are always written at once. */
  public void writeBack() {
    nodes.writeBack();
    Header header =
        new Header(
            size,
            touches,
            greatestTime,
            nodes.nextNumber,
            lasting,
            latestEnd,
            wasOverLimit,
            alertsSent);
    if (!header.equals(written)) {
      store.putHeader(header.equals(EMPTY) ? null : header);
      written = header;
    }
  }

  public long ramBytesUsed() {
    return 500 + nodes.ramBytesFor(2L * size);
  }

  private void remove(GroupKey key, @Nullable Stored old) {
    if (old != null) {
      move(byTouch, key, old.byTouch(), NEVER);
      move(bySpent, key, old.bySpent(), NEVER);
      move(byDeadline, key, old.byDeadline(), NEVER);
      store.putGroup(key, null);
      size--;
      lasting -= old.isLasting() ? 1 : 0;
    }
  }

  private static long lower(GroupQueue queue, GroupKey key, long queued, long priority) {
    return move(queue, key, queued, Math.min(queued, priority));
  }

  /**
   * Changes a group's priority and returns the new one. {@code NEVER} means that it is not in the
   * queue.
   */
  private static long move(GroupQueue queue, GroupKey key, long from, long to) {
    if (from != to && from != NEVER) {
      queue.remove(from, key);
    }
    if (from != to && to != NEVER) {
      queue.add(to, key);
    }
    return to;
  }
}
