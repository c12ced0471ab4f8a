package dev.lookback.jobs.file;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.RuleList;
import dev.lookback.jobs.file.SortedSpool.Place;
import dev.lookback.jobs.json.JsonWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Gives results an order that no race between subtasks can change: that of their causes. At each
 * timestamp come the alerts that text or absence raised, by key, and then the replies to commands,
 * by line.
 */
final class ResultOrder {
  private static final long BEFORE_ANY_LINE = 0;

  private record Sent(String id, String source, Place place) {}

  private final SortedSpool spool;

  /** Answers can overtake each other and ids can repeat, so a query travels under its line. */
  private final Map<String, Sent> queriesByLine = new HashMap<>();

  /** A key's other commands are answered in turn. */
  private final Map<String, Deque<Sent>> othersByKey = new HashMap<>();

  private long rejections;

  ResultOrder(SortedSpool spool) {
    this.spool = spool;
  }

  /** Notes a command that is about to be sent, and returns it as it must be sent. */
  synchronized Command<String> track(Command<String> command, long line) {
    boolean atEnd = command.request() instanceof Query query && query.atEnd();
    Place place = new Place(atEnd ? Long.MAX_VALUE : command.timestamp(), line);
    Sent sent = new Sent(command.id(), command.origin().source(), place);
    if (command.request() instanceof Query) {
      String ticket = Long.toString(line);
      queriesByLine.put(ticket, sent);
      return new Command<>(
          command.key(), command.timestamp(), ticket, command.request(), command.origin());
    }
    othersByKey.computeIfAbsent(command.key(), key -> new ArrayDeque<>()).add(sent);
    return command;
  }

  /** Adds the rejection of a line that never reaches the operator. */
  synchronized void addUnread(Rejection<String> rejection, long timestamp, long line) {
    add(new Place(timestamp, line), rejection);
  }

  /** Adds a result of the operator. */
  synchronized void add(Result<String> result) {
    String key = Objects.requireNonNull(result.key());
    if (result instanceof Answer<String> answer) {
      Sent query = Objects.requireNonNull(queriesByLine.get(answer.id()));
      if (!answer.more()) {
        queriesByLine.remove(answer.id());
      }
      add(query.place(), withId(answer, query.id()));
    } else if (result instanceof Alert<String> alert && !alert.lookback()) {
      add(new Place(alert.timestamp(), BEFORE_ANY_LINE, key), alert);
    } else if (result instanceof Rejection<String> rejection) {
      Sent sent = rejected(key, rejection);
      add(sent.place(), new Rejection<>(key, sent.id(), rejection.reason(), rejection.origin()));
    } else {
      boolean more = result instanceof Alert || (result instanceof RuleList<?> list && list.more());
      Sent sent = others(key).element();
      if (!more) {
        finish(key, sent);
      }
      add(sent.place(), result);
    }
  }

  synchronized long rejections() {
    return rejections;
  }

  private void add(Place place, Result<String> result) {
    rejections += result instanceof Rejection ? 1 : 0;
    spool.add(place, JsonWriter.result(result));
  }

  private Sent rejected(String key, Rejection<String> rejection) {
    String source = rejection.origin().source();
    Sent query = queriesByLine.get(rejection.id());
    if (query != null && query.source().equals(source)) {
      queriesByLine.remove(rejection.id());
      return query;
    }
    Sent sent =
        others(key).stream().filter(s -> s.source().equals(source)).findFirst().orElseThrow();
    finish(key, sent);
    return sent;
  }

  private Deque<Sent> others(String key) {
    return Objects.requireNonNull(othersByKey.get(key), "a reply without a command");
  }

  private void finish(String key, Sent sent) {
    others(key).remove(sent);
    if (others(key).isEmpty()) {
      othersByKey.remove(key);
    }
  }

  private static Answer<String> withId(Answer<String> answer, String id) {
    return new Answer<>(
        answer.key(),
        id,
        answer.windowStart(),
        answer.windowEnd(),
        answer.windowStartTimestamp(),
        answer.count(),
        answer.truncated(),
        answer.more(),
        answer.hits());
  }
}
