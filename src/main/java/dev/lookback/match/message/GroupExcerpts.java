package dev.lookback.match.message;

import dev.lookback.bytes.Utf8;
import dev.lookback.event.Breakdown;
import dev.lookback.match.RejectedException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Cuts the values of groups, so that a result can show them. */
public final class GroupExcerpts {
  private static final int VALUE_BYTES = 1024;
  private static final int REPLACEMENT = 0xFFFD;

  private GroupExcerpts() {}

  /** Cuts a value to 1 KiB, and shows bytes that are not UTF-8 as U+FFFD. */
  public static String of(String value) {
    return cut(value, VALUE_BYTES);
  }

  /**
   * Cuts the values of a breakdown further, until it fits in a message.
   *
   * @throws RejectedException if even the names of the fields do not fit
   */
  public static Breakdown fit(Breakdown whole) {
    Breakdown shown = whole;
    for (int bytes = VALUE_BYTES / 2; MessageSize.of(shown) > MessageSize.LIST_BYTES; bytes /= 2) {
      if (bytes == 0) {
        throw new RejectedException(
            "groupBy: the groups do not fit in a message; use fewer fields, or a wider histogram");
      }
      shown = cut(whole, bytes);
    }
    return shown;
  }

  private static Breakdown cut(Breakdown whole, int bytes) {
    List<Breakdown.GroupCount> groups = whole.groups();
    List<Breakdown.PreviewedAlert> alerts = whole.alerts();
    return new Breakdown(
        whole.groupCount(),
        groups == null
            ? null
            : groups.stream()
                .map(each -> new Breakdown.GroupCount(cut(each.group(), bytes), each.count()))
                .toList(),
        whole.histogram(),
        whole.alertCount(),
        alerts == null
            ? null
            : alerts.stream()
                .map(
                    each ->
                        new Breakdown.PreviewedAlert(
                            each.timestamp(), each.firings(), cut(each.group(), bytes)))
                .toList());
  }

  private static Map<String, @Nullable String> cut(Map<String, @Nullable String> group, int bytes) {
    Map<String, @Nullable String> shorter = new LinkedHashMap<>();
    for (String name : group.keySet()) {
      String value = group.get(name);
      shorter.put(name, value == null ? null : cut(value, bytes));
    }
    return shorter;
  }

  private static String cut(String value, int bytes) {
    StringBuilder shown = new StringBuilder();
    int room = bytes;
    for (int at = 0; at < value.length(); ) {
      int c = value.codePointAt(at);
      at += Character.charCount(c);
      c = c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE ? REPLACEMENT : c;
      room -= Utf8.length(c);
      if (room < 0) {
        break;
      }
      shown.appendCodePoint(c);
    }
    return shown.toString();
  }
}
