package dev.lookback;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.event.TextRecord;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Groups and commands for all keys agree with a plain scan, however the job is sliced, restored and
 * rescaled.
 */
class GroupsPropertyTest {
  private static final int EVENTS = 1500;
  private static final int NO_LIMIT = 1 << 20;

  static IntStream seeds() {
    // With the seed 550, one key's first record waits through a restore while another is forgotten.
    return IntStream.concat(
        IntStream.range(0, Integer.getInteger("lookback.test.seeds", 4)), IntStream.of(550));
  }

  static IntStream furtherSeeds() {
    return IntStream.range(4, 24);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("furtherSeeds")
  void bothPropertiesHoldForFurtherSeeds(int seed) throws Exception {
    restoredAndRescaledRunEqualsPlainScan(seed);
    eachGroupFiresAsOftenWhereverTheRuleArrives(seed);
  }

  /**
   * The seeds take turns: plain, a small limit, an idle timeout, and arrival order with disordered
   * times.
   */
  @ParameterizedTest
  @MethodSource("seeds")
  void restoredAndRescaledRunEqualsPlainScan(int seed) throws Exception {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    boolean inEventTime = seed % 4 != 3;
    int limit = seed % 2 == 1 ? 2 + random.nextInt(5) : NO_LIMIT;
    long idleTimeout = seed % 4 == 2 ? 60 : Integer.MAX_VALUE;
    List<Rule> rules = Stream.generate(() -> rule(random, inEventTime)).limit(12).toList();
    Map<String, Rule> configured = Map.of("r0", rules.get(0), "r1", rules.get(1));
    List<Object> events = events(random, rules, inEventTime);
    LookbackSettings.Builder settings =
        LookbackSettings.builder()
            .order(inEventTime ? Order.EVENT_TIME : Order.ARRIVAL)
            .sharedRules(configured)
            .maxGroups(limit)
            .idleTimeout(ofMillis(idleTimeout))
            .sliceWork(1 << random.nextInt(18))
            .indexMemory(new MemorySize(random.nextBoolean() ? 0 : 1 << (seed % 3 == 0 ? 16 : 24)));

    List<Object> output =
        run(Backend.values()[seed / 4 % 2], settings, events, inEventTime, random);

    Map<String, List<String>> expected =
        scan(new GroupScan(configured, limit, idleTimeout), events, inEventTime);
    Map<String, List<String>> actual = new TreeMap<>();
    output.forEach(
        each ->
            actual
                .computeIfAbsent(
                    each instanceof Result<?> result ? (String) result.key() : "",
                    key -> new ArrayList<>())
                .add(describe(each)));
    assertThat(actual.keySet()).isEqualTo(expected.keySet());
    new TreeMap<>(expected)
        .descendingMap()
        .forEach((key, results) -> assertSame(key, actual.get(key), results));
    assertThat(
            output.stream()
                .filter(Alert.class::isInstance)
                .map(alert -> ((Alert<?>) alert).alertId()))
        .hasSizeGreaterThan(20)
        .doesNotHaveDuplicates();
    Set<String> summedUp = new HashSet<>();
    for (Object each : output) {
      assertThat(each instanceof Answer<?> answer && summedUp.contains(answer.id()))
          .as("%s follows its summary", each)
          .isFalse();
      if (each instanceof AllKeysReply.Summary<?> summary) {
        summedUp.add(summary.id());
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void eachGroupFiresAsOftenWhereverTheRuleArrives(int seed) throws Exception {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    Rule rule = Rule.of("ip=").withGroupBy("ip").withThreshold(2 + seed % 2);
    rule = seed % 3 == 0 ? rule : rule.withWithin(ofMillis(40));
    rule = seed % 4 < 2 ? rule : rule.withDistinct("user");
    List<String> texts = Stream.generate(() -> text(random, 3)).limit(60).toList();
    Set<Map<Object, Long>> totals = new HashSet<>();
    try (Subtasks job = new Subtasks(Backend.HEAP, LookbackSettings.builder())) {
      for (int arrival = 0; arrival <= texts.size(); arrival++) {
        for (int i = 0; i <= texts.size(); i++) {
          if (i == arrival) {
            job.send(Command.watch("at " + arrival, 3L * i, "rule", rule));
          }
          if (i < texts.size()) {
            job.send(TextRecord.of("at " + arrival, 3L * i, texts.get(i)));
          }
        }
        totals.add(
            job.takeAlerts().stream()
                .collect(
                    Collectors.groupingBy(Alert::group, Collectors.summingLong(Alert::firings))));
      }
    }
    assertThat(totals).hasSize(1).doesNotContain(Map.of());
  }

  private static String text(Random random, int addresses) {
    return (random.nextInt(3) == 0 ? "accepted" : "failed")
        + (random.nextInt(12) == 0 ? "" : " ip=" + random.nextInt(1 + random.nextInt(addresses)))
        + (random.nextInt(8) == 0 ? "" : " user=" + random.nextInt(5))
        + " n="
        + random.nextInt(1000);
  }

  private static Rule rule(Random random, boolean mayBeAbsence) {
    Rule rule = Rule.of(random.nextBoolean() ? "failed" : " n=");
    rule = random.nextInt(3) == 0 ? rule.withCooldown(ofMillis(10 + random.nextInt(150))) : rule;
    rule = random.nextInt(5) == 0 ? rule.withoutLookback() : rule;
    if (mayBeAbsence && random.nextInt(4) == 0) {
      return rule.withGroupBy("ip").withAbsentFor(ofMillis(10 + random.nextInt(90)));
    }
    rule = random.nextBoolean() ? rule.withWithin(ofMillis(20 + random.nextInt(300))) : rule;
    rule =
        random.nextInt(6) == 0
            ? rule
            : random.nextInt(4) == 0 ? rule.withGroupBy("user", "ip") : rule.withGroupBy("ip");
    return random.nextInt(3) == 0
        ? rule.withDistinct("user").withThreshold(1 + random.nextInt(4))
        : rule.withThreshold(new int[] {1, 2, 3, 13}[random.nextInt(4)]);
  }

  /** Keys come and fall silent. */
  private static List<Object> events(Random random, List<Rule> rules, boolean inEventTime) {
    List<Object> events = new ArrayList<>();
    long clock = 100;
    for (int i = 0; i < EVENTS; i++) {
      clock += random.nextInt(3);
      long ts = inEventTime ? clock : clock - random.nextInt(60);
      String key =
          "k" + (random.nextInt(10) == 0 ? random.nextInt(9) : random.nextInt(3) + 6 * i / EVENTS);
      String id = "r" + random.nextInt(4);
      Rule rule = rules.get(random.nextInt(rules.size()));
      events.add(
          switch (random.nextInt(150)) {
            case 0, 1, 2 -> AllKeysCommand.watch(ts, id, rule);
            case 3 -> AllKeysCommand.unwatch(ts, id);
            case 4, 5 -> AllKeysCommand.query(ts, "q" + i, Query.of("ip=" + random.nextInt(9)));
            case 6 ->
                random.nextBoolean()
                    ? AllKeysCommand.keys(ts, "keys")
                    : AllKeysCommand.rules(ts, "rules");
            case 7, 8, 9 -> Command.watch(key, ts, id, rule);
            case 10, 11, 12 -> Command.unwatch(key, ts, id);
            default -> TextRecord.of(key, ts, text(random, 9));
          });
    }
    return events;
  }

  private static List<Object> run(
      Backend backend,
      LookbackSettings.Builder settings,
      List<Object> events,
      boolean inEventTime,
      Random random)
      throws Exception {
    try (AllKeysJob job = new AllKeysJob(backend, settings)) {
      for (Object event : events) {
        job.send(event);
        if (inEventTime && random.nextInt(8) == 0) {
          job.watermark(timeOf(event) - 1);
        }
        job.takeTurns(random.nextInt(4));
        if (random.nextInt(backend == Backend.HEAP ? 60 : 400) == 0) {
          job.restart(1 + random.nextInt(3));
        }
      }
      job.watermark(timeOf(events.get(events.size() - 1)));
      job.watermark(Long.MAX_VALUE);
      return job.take();
    }
  }

  private static Map<String, List<String>> scan(
      GroupScan scan, List<Object> events, boolean inEventTime) {
    List<Object> inEffect = new ArrayList<>(events);
    if (inEventTime) {
      inEffect.sort(
          Comparator.comparingLong(GroupsPropertyTest::timeOf)
              .thenComparing(event -> event instanceof AllKeysCommand)
              .thenComparing(event -> event instanceof Command));
    }
    for (Object event : inEffect) {
      scan.passTime(timeOf(event) - (event instanceof AllKeysCommand ? 0 : 1));
      scan.apply(event);
    }
    scan.passTime(timeOf(events.get(events.size() - 1)));
    return scan.results;
  }

  private static long timeOf(Object event) {
    return event instanceof TextRecord<?> record
        ? record.timestamp()
        : event instanceof Command<?> command
            ? command.timestamp()
            : ((AllKeysCommand) event).timestamp();
  }

  private static String describe(Object output) {
    if (output instanceof Alert<?> alert) {
      return GroupScan.alert(
          alert.id(),
          alert.timestamp(),
          alert.firings(),
          alert.lookback(),
          new ArrayList<>(alert.group().values()),
          alert.hits().stream().map(Hit::record).toList());
    } else if (output instanceof Answer<?> answer) {
      return "answer " + answer.id() + ": " + answer.count();
    } else if (output instanceof Rejection<?> rejection
        && rejection.reason().contains("lookback.limits.groups")) {
      return "limit " + rejection.id();
    } else if (output instanceof Ack<?> ack) {
      return "ack " + ack.id();
    } else if (output instanceof AllKeysReply.Summary<?> sum) {
      return "%s: %d keys, %d with %d hits"
          .formatted(sum.id(), sum.keys(), sum.keysWithHits(), sum.count());
    } else if (output instanceof AllKeysReply.Confirmed<?> confirmed) {
      return confirmed.id() + ": " + confirmed.alerts() + " alerts";
    } else if (output instanceof AllKeysReply.Keys<?> list) {
      return list.id()
          + ": "
          + list.keys().stream().map(each -> (String) each.key()).sorted().toList();
    } else if (output instanceof AllKeysReply.Rules<?> list) {
      return list.id()
          + ": "
          + new TreeMap<>(
              list.rules().stream()
                  .collect(Collectors.toMap(RuleList.Entry::id, RuleList.Entry::rule)));
    }
    return output.toString();
  }

  /** The absences of one rule and one time may come in any order of their groups. */
  private static void assertSame(String key, List<String> actual, List<String> expected) {
    for (List<String> results : List.of(actual, expected)) {
      for (int from = 0, to; from < results.size(); from = to) {
        String head = results.get(from).split(" for ", 2)[0] + " for ";
        to = from + 1;
        while (head.startsWith("absence")
            && to < results.size()
            && results.get(to).startsWith(head)) {
          to++;
        }
        Collections.sort(results.subList(from, to));
      }
    }
    for (int i = 0; i < Math.min(actual.size(), expected.size()); i++) {
      assertThat(actual.get(i)).as("result %d of '%s'", i, key).isEqualTo(expected.get(i));
    }
    assertThat(actual).hasSameSizeAs(expected);
  }
}
