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
 * Sorts the results of a replay by the events that caused them, so that the output does not depend
 * on how the subtasks interleave. Results are ordered by timestamp. Within one timestamp, the
 * alerts that text or absence raised come first, ordered by key. The replies to commands follow,
 * ordered by the commands' line numbers.
 */
final class ResultOrder {
  private static final long BEFORE_ANY_LINE = 0;

  /** A command that awaits its reply: its original id, its source, and where the reply sorts. */
  private record Sent(String id, String source, Place place) {}

  private final SortedSpool spool;

  /**
   * The unanswered queries, by line number. Each query is sent with its line number as its id,
   * because the user's ids may repeat and answers may overtake each other.
   */
  private final Map<String, Sent> queriesByLine = new HashMap<>();

  /**
   * Each key's unanswered commands other than queries, oldest first. The operator replies to them
   * in that order.
   */
  private final Map<String, Deque<Sent>> othersByKey = new HashMap<>();

  private long rejections;

  ResultOrder(SortedSpool spool) {
    this.spool = spool;
  }

  /**
   * Remembers a command that is about to be sent, and returns the command to send in its place. A
   * query gets its line number as its id.
   */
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
        answer.hits(),
        answer.windowEndTimestamp(),
        answer.upTo());
  }
}
