package dev.lookback.match.message;

import dev.lookback.bytes.Utf8;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Hit;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Result;
import dev.lookback.event.RuleList;
import dev.lookback.match.pattern.CompiledFilter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Upper bounds on the bytes that parts of a result take as JSON. */
public final class MessageSize {
  /**
   * The room for a message's list of hits or rules. The remainder is reserved for the other fields,
   * even if every character of the key and id needs escaping.
   */
  public static final int LIST_BYTES = Result.MAX_MESSAGE_BYTES - 16 * 1024;

  /** The length of a character that JSON writes as a Unicode escape. */
  private static final int ESCAPE = 6;

  private MessageSize() {}

  public static long of(Hit hit) {
    return 160 + of(hit.record()) + of(hit.before()) + of(hit.after());
  }

  public static long of(RuleList.Entry entry) {
    Match match = entry.rule().match();
    return 400
        + of(entry.id())
        + of(entry.rule().labels())
        + of(entry.rule().groupBy())
        + of(Objects.toString(entry.rule().description(), ""))
        + of(Objects.toString(entry.rule().distinct(), ""))
        + CompiledFilter.sum(
            match.filter(), part -> 32 + of(Objects.toString(part.field(), "")) + of(part.values()))
        + (match.regex() == null ? 0 : of(match.regex()))
        + Stream.of(match.patterns(), match.all(), match.none())
            .flatMap(List::stream)
            .map(Literal::toString)
            .mapToLong(MessageSize::of)
            .sum();
  }

  public static long of(Map<String, String> labels) {
    return labels.entrySet().stream().mapToLong(e -> of(e.getKey()) + of(e.getValue())).sum();
  }

  public static long of(AllKeysReply.KeyWindow<?> key) {
    return 170 + of(String.valueOf(key.key()));
  }

  public static long of(Breakdown breakdown) {
    long bytes = 0;
    for (Breakdown.GroupCount each :
        Objects.requireNonNullElse(breakdown.groups(), List.<Breakdown.GroupCount>of())) {
      bytes += 42 + ofGroup(each.group());
    }
    for (Breakdown.Bucket each :
        Objects.requireNonNullElse(breakdown.histogram(), List.<Breakdown.Bucket>of())) {
      bytes +=
          "{'ts':,'count':},".length()
              + Long.toString(each.timestamp()).length()
              + Long.toString(each.count()).length();
    }
    for (Breakdown.PreviewedAlert each :
        Objects.requireNonNullElse(breakdown.alerts(), List.<Breakdown.PreviewedAlert>of())) {
      bytes += 70 + ofGroup(each.group());
    }
    return bytes;
  }

  private static long ofGroup(Map<String, @Nullable String> group) {
    long bytes = 0;
    for (String name : group.keySet()) {
      bytes += of(name) + of(Objects.toString(group.get(name)));
    }
    return bytes;
  }

  private static long of(@Nullable List<String> texts) {
    return texts == null ? 0 : texts.stream().mapToLong(MessageSize::of).sum();
  }

  /** Returns the size of a JSON string, including its quotes and one separator. */
  public static long of(String text) {
    long bytes = 3;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      bytes += c >= ' ' && c <= '~' ? (c == '"' || c == '\\' ? 2 : 1) : ofUnusual(c);
    }
    return bytes;
  }

  private static int ofUnusual(char c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          ESCAPE;
      default -> Utf8.length(c);
    };
  }
}
