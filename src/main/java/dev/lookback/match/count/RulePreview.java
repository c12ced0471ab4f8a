package dev.lookback.match.count;

import dev.lookback.event.Breakdown;
import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RecordSpan;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Works out the alerts that a rule would raise, on the heap and without their hits. */
public final class RulePreview {
  private static final int LISTED_ALERTS = 100;

  private final Rule rule;
  private final GroupCounter groups;
  private final ThresholdCounter whole = new ThresholdCounter(0);
  private final Deque<Breakdown.PreviewedAlert> alerts = new ArrayDeque<>();
  private long alertCount;

  // The progress of a rule without groups.
  private long firings;
  private long cooldownUntil = Long.MIN_VALUE;

  public RulePreview(Rule rule) {
    this.rule = rule;
    groups = new GroupCounter(rule, new GroupTable(new HeapGroupStore()), true);
  }

  /** Takes the next matching record. The caller limits the number of groups. */
  public void count(RecordSpan record, Supplier<GroupedRecord> grouped, LongConsumer work) {
    long time = record.timestamp();
    if (GroupCounter.isNeededBy(rule)) {
      GroupCounter.Fired fired = groups.count(grouped.get(), () -> null, work);
      if (fired != null) {
        alert(time, fired.firings(), fired.group());
      }
    } else if (whole.count(rule, record.number(), time, number -> {}) != null) {
      firings++;
      if (time >= cooldownUntil) {
        alert(time, firings, Group.NEW.values());
        firings = 0;
        cooldownUntil =
            rule.cooldown() == null ? Long.MIN_VALUE : EpochMillis.after(time, rule.cooldown());
      }
    }
  }

  public long alertCount() {
    return alertCount;
  }

  /** Returns the newest alerts, oldest first. */
  public List<Breakdown.PreviewedAlert> newestAlerts() {
    return List.copyOf(alerts);
  }

  private void alert(long time, long reported, Map<String, @Nullable String> group) {
    if (alertCount++ >= LISTED_ALERTS) {
      alerts.removeFirst();
    }
    alerts.addLast(new Breakdown.PreviewedAlert(time, reported, group));
  }
}
