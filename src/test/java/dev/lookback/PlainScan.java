package dev.lookback;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Command;
import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The reference implementation: computes the expected results for one key in the simplest way,
 * sharing no code with the operator. It works on whole characters, so records must be valid UTF-8,
 * and they must be shorter than a hit's excerpt.
 */
final class PlainScan {
  private record Letter(int codePoint, long offset, int length, int record) {}

  private record Line(long start, long end, long timestamp, int firstLetter, int endLetter) {}

  private static final class Watched {
    final Rule rule;
    final List<Hit> remembered = new ArrayList<>();
    List<Hit> lastFiring;
    long lastFiringAt;
    long firings;
    Long lastAlert;

    /** When absence will be reported; null if it will not. */
    Long deadline;

    Watched(Rule rule) {
      this.rule = rule;
    }

    boolean isCoolingAt(long time) {
      return rule.cooldown() != null
          && lastAlert != null
          && time < lastAlert + rule.cooldown().toMillis();
    }

    void expectMatchAfter(long time) {
      long due = time + rule.absentFor().toMillis();
      deadline = deadline == null ? due : Math.max(deadline, due);
    }

    boolean fires(Hit hit) {
      remembered.add(hit);
      if (rule.within() != null) {
        remembered.removeIf(old -> old.timestamp() <= hit.timestamp() - rule.within().toMillis());
      }
      if (remembered.size() < rule.threshold()) {
        return false;
      }
      lastFiring =
          List.copyOf(remembered.subList(Math.max(0, remembered.size() - 10), remembered.size()));
      lastFiringAt = hit.timestamp();
      remembered.clear();
      firings++;
      return true;
    }
  }

  /** A placeholder for each remaining byte of a character that the window's start cuts in two. */
  private static final char CUT = '\uDC80';

  final List<Result<String>> results = new ArrayList<>();
  private final String key;
  private final long window;
  private final Framing framing;
  private final List<Letter> letters = new ArrayList<>();
  private final List<Line> lines = new ArrayList<>();
  private final Map<String, Watched> rules = new TreeMap<>();
  private long end;

  PlainScan(String key, long window, Framing framing) {
    this.key = key;
    this.window = window;
    this.framing = framing;
  }

  void apply(Object event) {
    if (event instanceof TextRecord<?> record) {
      append(new String(record.text(), UTF_8), record.timestamp());
      return;
    }
    Command<?> command = (Command<?>) event;
    if (command.request() instanceof Query query) {
      answer(command.id(), query);
      return;
    }
    if (command.request() instanceof Rule rule) {
      watch(command.id(), rule, command.timestamp());
    } else {
      rules.remove(command.id());
    }
    results.add(new Ack<>(key, command.id()));
  }

  /** Reports the absences that are due by this time, the earliest first. */
  void passTime(long time) {
    rules.entrySet().stream()
        .filter(entry -> entry.getValue().deadline != null && entry.getValue().deadline <= time)
        .sorted(Comparator.comparing(entry -> entry.getValue().deadline))
        .forEachOrdered(
            entry -> {
              Watched watched = entry.getValue();
              watched.lastFiring = List.of();
              watched.lastFiringAt = watched.deadline;
              watched.deadline = null;
              watched.firings++;
              if (!watched.isCoolingAt(watched.lastFiringAt)) {
                alert(entry.getKey(), watched, false);
              }
            });
  }

  private void append(String text, long timestamp) {
    passTime(timestamp - 1);
    long reach = start();
    long begin = end;
    int firstLetter = letters.size();
    for (int codePoint : (framing == Framing.LINES ? text + "\n" : text).codePoints().toArray()) {
      int length = Character.toString(codePoint).getBytes(UTF_8).length;
      letters.add(new Letter(codePoint, end, length, lines.size()));
      end += length;
    }
    lines.add(new Line(begin, end, timestamp, firstLetter, letters.size() - framing.addedBytes()));
    rules.forEach(
        (id, watched) -> {
          List<Hit> hits = occurrences(watched.rule.match(), reach, lines.size() - 1);
          if (hits.isEmpty()) {
            return;
          }
          if (watched.rule.absentFor() != null) {
            watched.expectMatchAfter(timestamp);
          } else if (watched.fires(hits.get(0)) && !watched.isCoolingAt(timestamp)) {
            alert(id, watched, false);
          }
        });
  }

  private void watch(String id, Rule rule, long timestamp) {
    if (rules.containsKey(id) && rules.get(id).rule.equals(rule)) {
      return;
    }
    Watched watched = new Watched(rule);
    rules.put(id, watched);
    if (rule.absentFor() != null) {
      watched.expectMatchAfter(timestamp);
    } else if (rule.lookback()) {
      Map<Long, Hit> oldestByRecord = new TreeMap<>();
      occurrences(rule.match(), start(), 0)
          .forEach(hit -> oldestByRecord.putIfAbsent(hit.recordNumber(), hit));
      oldestByRecord.values().forEach(watched::fires);
      if (watched.firings > 0) {
        alert(id, watched, true);
      }
    }
  }

  private void alert(String id, Watched watched, boolean lookback) {
    long time = watched.lastFiringAt;
    results.add(
        new Alert<>(
            key,
            id,
            "",
            time,
            watched.firings,
            lookback,
            lookback ? startTimestamp() : null,
            watched.rule.labels(),
            watched.lastFiring));
    watched.firings = 0;
    watched.lastAlert = time;
  }

  private void answer(String id, Query query) {
    List<Hit> hits = occurrences(query.match(), start(), 0);
    hits.removeIf(hit -> hit.timestamp() < query.since() || hit.timestamp() >= query.until());
    List<Hit> listed =
        hits.stream()
            .skip(Math.max(0, hits.size() - query.limit()))
            .map(hit -> query.context() == 0 ? hit : withContext(hit, query.context()))
            .toList();
    results.add(
        new Answer<>(
            key,
            id,
            start(),
            end,
            startTimestamp(),
            hits.size(),
            listed.size() < hits.size(),
            false,
            listed,
            startTimestamp() == null ? null : lines.get(lines.size() - 1).timestamp(),
            null,
            Breakdown.NONE));
  }

  private Hit withContext(Hit hit, int context) {
    int index = (int) hit.recordNumber() - 1;
    return new Hit(
        hit.offset(),
        hit.length(),
        hit.timestamp(),
        hit.recordNumber(),
        hit.record(),
        shown(Math.max(0, index - context), index),
        shown(index + 1, Math.min(lines.size(), index + 1 + context)));
  }

  private List<String> shown(int from, int to) {
    return lines.subList(from, to).stream()
        .filter(line -> isInside(line, start()))
        .map(line -> textOf(line, start()).replace(String.valueOf(CUT), ""))
        .toList();
  }

  /**
   * Returns the hits of a match that begin at or after {@code start}, in the records from {@code
   * firstLine} on.
   */
  private List<Hit> occurrences(Match match, long start, int firstLine) {
    List<Hit> hits = new ArrayList<>();
    Pattern compiled =
        Pattern.compile(
            match.regex() == null ? "" : match.regex(),
            Pattern.UNIX_LINES | (match.ignoreCase() ? Pattern.CASE_INSENSITIVE : 0));
    for (int index = firstLine; index < lines.size(); index++) {
      Line line = lines.get(index);
      if (!isInside(line, start)) {
        continue;
      }
      String text = textOf(line, start);
      Matcher regex = compiled.matcher(text);
      if (!regex.find()
          || !match.all().stream().allMatch(literal -> holds(text, literal, match))
          || match.none().stream().anyMatch(literal -> holds(text, literal, match))) {
        continue;
      }
      String shown = text.replace(String.valueOf(CUT), "");
      if (match.patterns().isEmpty()) {
        long offset = Math.max(start, line.start()) + bytesIn(text.substring(0, regex.start()));
        hits.add(hit(offset, bytesIn(regex.group()), index, shown));
      }
      for (Literal pattern : match.patterns()) {
        String wanted = pattern.toString();
        for (int last = line.firstLetter();
            last < line.endLetter() + framing.addedBytes();
            last++) {
          long offset = startIfEndingAt(last, wanted, match);
          if (offset >= start) {
            Letter letter = letters.get(last);
            hits.add(hit(offset, (int) (letter.offset() + letter.length() - offset), index, shown));
          }
        }
      }
    }
    return new ArrayList<>(
        hits.stream()
            .distinct()
            .sorted(Comparator.comparingLong(Hit::offset).thenComparingInt(Hit::length))
            .toList());
  }

  /** Returns the offset of the occurrence whose last letter this is, or -1. */
  private long startIfEndingAt(int last, String wanted, Match match) {
    int first = last + 1;
    for (int at = wanted.length(); at > 0; at = wanted.offsetByCodePoints(at, -1)) {
      if (--first < 0
          || fold(letters.get(first).codePoint(), match)
              != fold(wanted.codePointBefore(at), match)) {
        return -1;
      }
    }
    return letters.get(first).offset();
  }

  private Hit hit(long offset, int length, int index, String text) {
    Line line = lines.get(index);
    return new Hit(offset, length, line.timestamp(), index + 1, text, null, null);
  }

  private String textOf(Line line, long start) {
    StringBuilder text = new StringBuilder();
    for (Letter letter : letters.subList(line.firstLetter(), line.endLetter())) {
      if (letter.offset() >= start) {
        text.appendCodePoint(letter.codePoint());
      } else {
        int inside = (int) Math.max(0, letter.offset() + letter.length() - start);
        text.append(String.valueOf(CUT).repeat(inside));
      }
    }
    return text.toString();
  }

  private Long startTimestamp() {
    return lines.stream()
        .filter(line -> isInside(line, start()))
        .map(Line::timestamp)
        .findFirst()
        .orElse(null);
  }

  private long start() {
    return Math.max(0, end - window);
  }

  private static boolean isInside(Line line, long start) {
    return line.start() >= start || line.end() > start;
  }

  /**
   * Returns the length in UTF-8. {@link #CUT} is encoded as a question mark, so it counts as one
   * byte.
   */
  private static int bytesIn(String text) {
    return text.getBytes(UTF_8).length;
  }

  private static boolean holds(String text, Literal literal, Match match) {
    return fold(text, match).contains(fold(literal.toString(), match));
  }

  private static String fold(String text, Match match) {
    int[] folded = text.codePoints().map(codePoint -> fold(codePoint, match)).toArray();
    return new String(folded, 0, folded.length);
  }

  private static int fold(int codePoint, Match match) {
    return match.ignoreCase() ? Character.toLowerCase(Character.toUpperCase(codePoint)) : codePoint;
  }
}
