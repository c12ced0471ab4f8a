package dev.lookback;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The reference for groups and commands for all keys, which shares no code with the operator.
 * Records are words such as "ip=3", a match is one literal, and windows never fill. Results are
 * described in words.
 */
final class GroupScan {
  private record Line(long ts, String text) {
    String field(String name) {
      return Stream.of(text.split(" "))
          .filter(word -> word.startsWith(name + "="))
          .map(word -> word.substring(name.length() + 1))
          .findFirst()
          .orElse(null);
    }

    boolean matches(Match match) {
      return text.contains(match.patterns().get(0).toString());
    }
  }

  private static final class Group {
    final List<Line> remembered = new ArrayList<>();
    long heldBack;
    long cooldownUntil = Long.MIN_VALUE;
    Long deadline;
  }

  private record Firing(long ts, long count, List<Line> lines) {}

  /** What each key has sent, and under "" the replies. */
  final Map<String, List<String>> results = new TreeMap<>();

  private final Map<String, Rule> configured;
  private final Map<String, Rule> commanded = new TreeMap<>();
  private final Map<String, Key> keys = new TreeMap<>();
  private final int limit;
  private final long idleTimeout;

  GroupScan(Map<String, Rule> configured, int limit, long idleTimeout) {
    this.configured = configured;
    this.limit = limit;
    this.idleTimeout = idleTimeout;
  }

  void apply(Object event) {
    if (event instanceof TextRecord<?> record) {
      key((String) record.key())
          .append(new Line(record.timestamp(), new String(record.text(), UTF_8)));
    } else if (event instanceof Command<?> command) {
      key((String) command.key()).apply(command);
    } else {
      apply((AllKeysCommand) event);
    }
  }

  private void apply(AllKeysCommand command) {
    String id = command.id();
    List<Key> withText = keys.values().stream().filter(key -> !key.lines.isEmpty()).toList();
    String reply;
    if (command.request() instanceof Query query) {
      long[] counts =
          withText.stream()
              .mapToLong(key -> key.answer(id, query))
              .filter(count -> count > 0)
              .toArray();
      reply =
          "%d keys, %d with %d hits"
              .formatted(withText.size(), counts.length, LongStream.of(counts).sum());
    } else if (command.request() instanceof Rule rule) {
      Rule before = shared().get(id);
      commanded.put(id, rule);
      reply =
          keys.values().stream()
                  .filter(key -> !key.own.contains(id) && !rule.equals(before))
                  .mapToLong(key -> key.start(id, rule, command.timestamp(), true))
                  .sum()
              + " alerts";
    } else if (command.request() instanceof Request.Unwatch) {
      Rule removed = commanded.remove(id);
      keys.values().stream()
          .filter(
              key ->
                  !key.own.contains(id) && removed != null && !removed.equals(configured.get(id)))
          .forEach(key -> key.uncover(id));
      reply = "0 alerts";
    } else {
      reply =
          command.request() == null
              ? withText.stream().map(key -> key.name).toList().toString()
              : shared().toString();
    }
    say("", id + ": " + reply);
  }

  /** Raises the absences and idle timeouts that are due by this time. */
  void passTime(long time) {
    keys.values().forEach(key -> key.passTime(time));
  }

  static String alert(
      String id,
      long ts,
      long firings,
      boolean lookback,
      Collection<String> group,
      List<String> hits) {
    return "%s %s at %d for %s, %d firings%s: %s"
        .formatted(
            hits.isEmpty() ? "absence" : "alert",
            id,
            ts,
            group,
            firings,
            lookback ? " looking back" : "",
            hits);
  }

  private Map<String, Rule> shared() {
    Map<String, Rule> all = new TreeMap<>(configured);
    all.putAll(commanded);
    return all;
  }

  private Key key(String name) {
    return keys.computeIfAbsent(name, Key::new);
  }

  private void say(String key, String result) {
    results.computeIfAbsent(key, absent -> new ArrayList<>()).add(result);
  }

  private static List<String> groupOf(Line line, List<String> fields) {
    return fields.stream().map(line::field).toList();
  }

  private final class Key {
    final String name;
    final List<Line> lines = new ArrayList<>();
    final Set<String> own = new HashSet<>();
    final Map<String, Running> rules = new TreeMap<>();

    Key(String name) {
      this.name = name;
      shared().keySet().forEach(this::uncover);
    }

    void append(Line line) {
      lines.add(line);
      rules.forEach(
          (id, running) -> {
            running.see(line, line.ts, true, (group, firing) -> alert(id, group, firing, false));
            running.reportLimit(name, id);
          });
    }

    void apply(Command<?> command) {
      String id = command.id();
      boolean takesOver = own.contains(id) || !commanded.containsKey(id);
      if (command.request() instanceof Rule rule) {
        if (!(takesOver && rules.containsKey(id) && rules.get(id).rule.equals(rule))) {
          start(id, rule, command.timestamp(), true);
        }
        own.add(id);
      } else if (own.remove(id)
          && (commanded.containsKey(id) || !rules.get(id).rule.equals(configured.get(id)))) {
        uncover(id);
      }
      say(name, "ack " + id);
    }

    void uncover(String id) {
      rules.remove(id);
      if (shared().containsKey(id)) {
        start(id, shared().get(id), 0, false);
      }
    }

    /** Returns the number of alerts. */
    long start(String id, Rule rule, long time, boolean looksBack) {
      Running running = new Running(rule);
      rules.put(id, running);
      Map<List<String>, Firing> last = new LinkedHashMap<>();
      List<List<String>> byMatch = new ArrayList<>();
      for (Line line : looksBack && rule.lookback() ? lines : List.<Line>of()) {
        if (running.counts(line)) {
          byMatch.add(groupOf(line, rule.groupBy()));
        }
        running.see(
            line,
            time,
            false,
            (group, firing) -> {
              Firing earlier = last.remove(group);
              last.put(
                  group,
                  new Firing(firing.ts, earlier == null ? 1 : earlier.count + 1, firing.lines));
              if (last.size() > limit) {
                List<String> oldest =
                    Collections.min(last.keySet(), Comparator.comparingInt(byMatch::lastIndexOf));
                last.remove(oldest);
                running.groups.remove(oldest);
                running.isOverLimit = true;
              }
            });
      }
      last.forEach((group, firing) -> alert(id, group, firing, true));
      running.reportLimit(name, id);
      return last.size();
    }

    long answer(String id, Query query) {
      long count = lines.stream().filter(line -> line.matches(query.match())).count();
      if (count > 0) {
        say(name, "answer " + id + ": " + count);
      }
      return count;
    }

    void passTime(long time) {
      record Due(long at, String id, List<String> group) {}
      List<Due> due = new ArrayList<>();
      rules.forEach(
          (id, running) ->
              running.groups.forEach(
                  (values, group) -> {
                    if (group.deadline != null && group.deadline <= time) {
                      due.add(new Due(group.deadline, id, values));
                    }
                  }));
      due.sort(Comparator.comparingLong(Due::at).thenComparing(Due::id));
      for (Due each : due) {
        rules
            .get(each.id)
            .fire(
                each.group, each.at, true, (group, firing) -> alert(each.id, group, firing, false));
      }
      if (!lines.isEmpty() && lines.get(lines.size() - 1).ts + idleTimeout <= time) {
        lines.clear();
      }
    }

    private void alert(String id, List<String> group, Firing firing, boolean lookback) {
      say(
          name,
          GroupScan.alert(
              id,
              firing.ts,
              firing.count,
              lookback,
              group,
              firing.lines.stream().map(Line::text).toList()));
    }
  }

  private final class Running {
    final Rule rule;

    /** The group that matched longest ago is first. */
    final Map<List<String>, Group> groups = new LinkedHashMap<>();

    long greatest = Long.MIN_VALUE;
    boolean isOverLimit;
    boolean hasReported;

    Running(Rule rule) {
      this.rule = rule;
    }

    boolean counts(Line line) {
      return line.matches(rule.match())
          && (rule.distinct() == null || line.field(rule.distinct()) != null);
    }

    void see(
        Line line, long expectedFrom, boolean holdsBack, BiConsumer<List<String>, Firing> out) {
      if (!counts(line)) {
        return;
      }
      greatest = Math.max(greatest, line.ts);
      groups.values().removeIf(this::isSpent);
      List<String> values = groupOf(line, rule.groupBy());
      Group group = Objects.requireNonNullElseGet(groups.remove(values), Group::new);
      groups.put(values, group);
      if (rule.absentFor() != null) {
        group.deadline = expectedFrom + rule.absentFor().toMillis();
      } else {
        group.remembered.add(line);
        group.remembered.removeIf(
            old -> rule.within() != null && old.ts <= line.ts - rule.within().toMillis());
        long counted =
            rule.distinct() == null
                ? group.remembered.size()
                : group.remembered.stream()
                    .map(old -> old.field(rule.distinct()))
                    .distinct()
                    .count();
        if (counted >= rule.threshold()) {
          fire(values, line.ts, holdsBack, out);
        }
      }
      groups.values().removeIf(this::isSpent);
      if (groups.size() > limit) {
        groups.remove(groups.keySet().iterator().next());
        isOverLimit = true;
      }
    }

    void fire(
        List<String> values, long ts, boolean holdsBack, BiConsumer<List<String>, Firing> out) {
      Group group = groups.get(values);
      List<Line> shown =
          List.copyOf(
              group.remembered.subList(
                  Math.max(0, group.remembered.size() - 10), group.remembered.size()));
      group.remembered.clear();
      group.deadline = null;
      group.heldBack++;
      if (!holdsBack || ts >= group.cooldownUntil) {
        out.accept(values, new Firing(ts, group.heldBack, shown));
        group.heldBack = 0;
        group.cooldownUntil =
            rule.cooldown() == null ? Long.MIN_VALUE : ts + rule.cooldown().toMillis();
      }
    }

    void reportLimit(String key, String id) {
      if (isOverLimit && !hasReported) {
        hasReported = true;
        say(key, "limit " + id);
      }
    }

    private boolean isSpent(Group group) {
      return !rule.groupBy().isEmpty()
          && group.deadline == null
          && group.heldBack == 0
          && group.cooldownUntil <= greatest
          && group.remembered.stream()
              .allMatch(
                  line -> rule.within() != null && line.ts + rule.within().toMillis() <= greatest);
    }
  }
}
