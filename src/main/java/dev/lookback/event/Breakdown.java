package dev.lookback.event;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an answer says beyond its count and hits. A component is null unless the query asked for it.
 * The three lists are in the first part of an answer only.
 *
 * <p>A group is a map from each name in {@code groupBy} to its value, cut to 1 KiB. The value of a
 * missing field is null.
 *
 * @param groupCount how many groups have an occurrence
 * @param groups the 100 largest, by descending count and then by which occurred first
 * @param histogram the buckets that have an occurrence, ascending
 * @param alertCount how many alerts the previewed rule would have raised
 * @param alerts the newest 100 of those, oldest first
 */
public record Breakdown(
    @Nullable Long groupCount,
    @Nullable List<GroupCount> groups,
    @Nullable List<Bucket> histogram,
    @Nullable Long alertCount,
    @Nullable List<PreviewedAlert> alerts) {
  /** The breakdown of a query that asked for none. */
  public static final Breakdown NONE = new Breakdown(null, null, null, null, null);

  /** Copies the lists. */
  public Breakdown {
    groups = groups == null ? null : List.copyOf(groups);
    histogram = histogram == null ? null : List.copyOf(histogram);
    alerts = alerts == null ? null : List.copyOf(alerts);
  }

  /** Returns what the later parts of an answer have. */
  public Breakdown withoutLists() {
    return new Breakdown(groupCount, null, null, alertCount, null);
  }

  /** Copies a group, keeping its order and its nulls. */
  static Map<String, @Nullable String> copyOf(Map<String, @Nullable String> group) {
    return group.isEmpty()
        ? Collections.<String, @Nullable String>emptyMap()
        : Collections.<String, @Nullable String>unmodifiableMap(
            new LinkedHashMap<String, @Nullable String>(group));
  }

  /**
   * One group of an answer.
   *
   * @param group its values
   * @param count its occurrences
   */
  public record GroupCount(Map<String, @Nullable String> group, long count) {
    /** Copies the group. */
    public GroupCount {
      group = copyOf(group);
    }
  }

  /**
   * One bucket of a histogram.
   *
   * @param timestamp its start, a multiple of its width
   * @param count the occurrences whose records lie in it
   */
  public record Bucket(long timestamp, long count) {}

  /**
   * An alert that a previewed rule would have raised.
   *
   * @param timestamp the time of its firing
   * @param firings how many firings it would have reported
   * @param group empty unless the rule has {@code groupBy}
   */
  public record PreviewedAlert(long timestamp, long firings, Map<String, @Nullable String> group) {
    /** Copies the group. */
    public PreviewedAlert {
      group = copyOf(group);
    }
  }
}
