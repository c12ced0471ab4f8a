package dev.lookback.match.count;

import dev.lookback.match.RecordSpan;
import dev.lookback.match.field.Fields;
import dev.lookback.match.message.GroupExcerpts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a record's fields mean for the groups of a rule or a query.
 *
 * @param group the values of {@code groupBy}, cut for showing
 * @param distinct a hash of the value of {@code distinct}; 0 if there is no such field
 */
public record GroupedRecord(
    RecordSpan span, GroupKey key, Map<String, @Nullable String> group, long distinct) {
  /** Reads the fields, or returns null if the record lacks the field {@code distinct}. */
  public static @Nullable GroupedRecord of(
      RecordSpan span, Fields fields, List<String> groupBy, @Nullable String distinct) {
    String counted = distinct == null ? null : fields.get(distinct);
    if (distinct != null && counted == null) {
      return null;
    }
    List<@Nullable String> values = new ArrayList<>();
    Map<String, @Nullable String> shown = new LinkedHashMap<>();
    for (String name : groupBy) {
      String value = fields.get(name);
      values.add(value);
      shown.put(name, value == null ? null : GroupExcerpts.of(value));
    }
    return new GroupedRecord(
        span,
        GroupKey.of(values),
        shown,
        counted == null ? 0 : GroupKey.of(Arrays.<@Nullable String>asList(counted)).high());
  }
}
