package dev.lookback.upgrade;

import static java.time.Duration.ofMillis;

import dev.lookback.LookbackSettings;
import dev.lookback.Order;
import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.event.TextRecord;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.flink.configuration.MemorySize;

/**
 * The settings and events of {@link ReleasedProgram}. The committed snapshots were taken half-way
 * through these events, so neither may change.
 */
final class Scenario {
  /** How many records there are, and as many commands. */
  static final int EVENTS = 600;

  static final List<String> KEYS = List.of("acme", "globex", "initech");

  private Scenario() {}

  /** Half-way, the shared rules have thresholds half met, a cooldown running and a deadline set. */
  static LookbackSettings settings() {
    Match denied = Match.pattern("DENIED", "refused").withAll("user").withNone("test");
    return LookbackSettings.builder()
        .window(new MemorySize(2000))
        .order(Order.EVENT_TIME)
        .delay(new MemorySize(400))
        .delayTimeout(Duration.ofDays(36_500))
        .sharedRules(
            Map.of(
                "seven",
                Rule.of(denied.ignoringCase()).withThreshold(7).withWithin(ofMillis(2500)),
                "thirty",
                Rule.of(Match.regex("user \\d+")).withThreshold(30).withLabels(Map.of("to", "é")),
                "cooling",
                Rule.of("denied").withCooldown(ofMillis(700)).withoutLookback(),
                "silence",
                Rule.of("alive").withAbsentFor(ofMillis(900))))
        .build();
  }

  static TextRecord<String> record(int number) {
    String text =
        number % 4 == 0
            ? "user %d denied".formatted(number)
            : number < 280 && number % 5 == 0 ? "alive" : "line %04d of the log".formatted(number);
    return TextRecord.of(KEYS.get(number % KEYS.size()), 10L * number, text);
  }

  static Command<String> command(int number) {
    String key = KEYS.get(number / 2 % KEYS.size());
    long time = 10L * number + 5;
    String id = "c" + number;
    return switch (number % 50) {
      case 3 -> Command.watch(key, time, "own", Rule.of("line").withThreshold(11 + number / 50));
      case 17 -> Command.query(key, time, id, Query.of("denied").withLimit(1).askedAtEnd());
      case 29 -> Command.rules(key, time, id);
      case 31 -> Command.query(key, time, id, Query.of(Match.regex("(")));
      case 45 -> Command.unwatch(key, time, number % 200 == 45 ? "own" : id);
      default -> Command.query(key, time, id, Query.of("user " + number % 7).withLimit(1));
    };
  }

  /** Describes a result by the accessors of the release, since later ones may add components. */
  static String describe(Result<String> result) {
    List<Object> fields;
    if (result instanceof Answer<String> a) {
      fields =
          List.of(
              "answer",
              a.windowStart(),
              a.windowEnd(),
              String.valueOf(a.windowStartTimestamp()),
              a.count(),
              a.truncated(),
              describe(a.hits()));
    } else if (result instanceof Alert<String> a) {
      fields =
          List.of(
              "alert",
              a.alertId(),
              a.timestamp(),
              a.firings(),
              a.lookback(),
              a.labels(),
              describe(a.hits()));
    } else if (result instanceof RuleList<String> list) {
      fields = List.of("rules", list.rules().stream().map(Scenario::describe).toList());
    } else if (result instanceof Rejection<String> rejection) {
      fields = List.of("rejection", rejection.reason().split(":")[0]);
    } else {
      fields = List.of("ack", ((Ack<String>) result).id());
    }
    return result.key() + " " + result.id() + " " + fields;
  }

  private static String describe(RuleList.Entry entry) {
    return entry.id() + "/" + entry.rule().threshold() + "/" + entry.shared();
  }

  private static String describe(List<Hit> hits) {
    return hits.stream()
        .map(h -> h.offset() + "+" + h.length() + "#" + h.recordNumber() + " " + h.record())
        .collect(Collectors.joining("; "));
  }
}
