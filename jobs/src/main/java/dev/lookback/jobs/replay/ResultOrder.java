package dev.lookback.jobs.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.jobs.file.FileJob;
import dev.lookback.jobs.file.SortedSpool;
import dev.lookback.jobs.file.SortedSpool.Place;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ReplyJson;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.message.MessageSplitter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the results of a replay by the events that caused them, so that the output does not depend
 * on how the subtasks interleave. Results are ordered by timestamp. Within one timestamp, what text
 * or absence raised comes first, ordered by key. The replies to commands follow, ordered by the
 * commands' line numbers, and those for all keys last. Such a command's results are ordered by key,
 * and its reply follows them.
 */
final class ResultOrder implements FileJob.Outputs {
  private static final long BEFORE_ANY_LINE = 0;
  private static final long AFTER_ANY_LINE = 1L << 61;

  /** A command that awaits its reply: its original id, its source, and where the reply sorts. */
  private record Sent(String id, String source, Place place) {
    Place placeFor(String key) {
      return new Place(place.major(), place.minor(), key);
    }

    Place placeAfterKeys() {
      return new Place(place.major(), place.minor() + 1);
    }
  }

  private record RuleAt(String id, long timestamp) {}

  private final SortedSpool spool;

  /**
   * The unanswered queries, and all those for all keys, by line number. Each query is sent with its
   * line number as its id, because the user's ids may repeat and answers may overtake each other.
   */
  private final Map<String, Sent> queriesByLine = new HashMap<>();

  /**
   * Each key's unanswered commands other than queries, oldest first. The operator replies to them
   * in that order.
   */
  private final Map<String, Deque<Sent>> othersByKey = new HashMap<>();

  /** The same for the commands for all keys. */
  private final Deque<Sent> othersForAllKeys = new ArrayDeque<>();

  /**
   * The first watch for all keys of each rule and time. A key's results may come after the reply.
   */
  private final Map<RuleAt, Sent> sharedWatches = new HashMap<>();

  /** What the unfinished lists of keys hold so far, by line number. Their parts may alternate. */
  private final Map<String, List<AllKeysReply.KeyWindow<String>>> listedKeys = new HashMap<>();

  private long rejections;

  ResultOrder(SortedSpool spool) {
    this.spool = spool;
  }

  /**
   * Remembers a command that is about to be sent, and returns the command to send in its place. A
   * query gets its line number as its id.
   */
  synchronized Command<String> track(Command<String> command, long line) {
    Sent sent =
        new Sent(
            command.id(),
            command.origin().source(),
            place(command.request(), command.timestamp(), line));
    if (command.request() instanceof Query) {
      queriesByLine.put(Long.toString(line), sent);
      return new Command<>(
          command.key(),
          command.timestamp(),
          Long.toString(line),
          command.request(),
          command.origin());
    }
    othersByKey.computeIfAbsent(command.key(), key -> new ArrayDeque<>()).add(sent);
    return command;
  }

  /** Does the same for a command for all keys, and treats {@code keys} as a query. */
  synchronized AllKeysCommand track(AllKeysCommand command, long line) {
    Sent sent =
        new Sent(
            command.id(),
            command.origin().source(),
            place(command.request(), command.timestamp(), AFTER_ANY_LINE + 2 * line));
    if (command.request() instanceof Query || command.request() == null) {
      queriesByLine.put(Long.toString(line), sent);
      return new AllKeysCommand(
          command.timestamp(), Long.toString(line), command.request(), command.origin());
    }
    if (command.request() instanceof Rule) {
      sharedWatches.putIfAbsent(new RuleAt(command.id(), command.timestamp()), sent);
    }
    othersForAllKeys.add(sent);
    return command;
  }

  /** Adds the rejection of a line that never reaches the operator. */
  synchronized void addUnread(Rejection<String> rejection, long timestamp, long line) {
    add(new Place(timestamp, line), rejection);
  }

  @Override
  public synchronized void add(Result<String> result, long stamp) {
    String key = requireNonNull(result.key());
    if (result instanceof Answer<String> answer) {
      Sent query = answered(answer.id(), !answer.more());
      add(query.placeFor(key), withId(answer, query.id()));
    } else if (result instanceof Alert<String> alert) {
      add(
          alert.lookback()
              ? requireNonNull(watchBehind(result, stamp)).placeFor(key)
              : new Place(alert.timestamp(), BEFORE_ANY_LINE, key),
          alert);
    } else if (result instanceof Rejection<String> rejection) {
      addRejection(key, rejection, stamp);
    } else {
      Sent sent = requireNonNull(othersByKey.get(key), "a reply without a command").element();
      if (!(result instanceof RuleList<?> list && list.more())) {
        finish(key, sent);
      }
      add(sent.placeFor(key), result);
    }
  }

  @Override
  public synchronized void add(AllKeysReply<String> reply) {
    if (reply instanceof AllKeysReply.Summary<String> sum) {
      Sent query = requireNonNull(queriesByLine.get(sum.id()));
      add(
          query,
          new AllKeysReply.Summary<>(
              query.id(),
              sum.keys(),
              sum.keysWithHits(),
              sum.count(),
              sum.rejected(),
              null,
              sum.warnings()));
    } else if (reply instanceof AllKeysReply.Keys<String> part) {
      listedKeys.computeIfAbsent(part.id(), line -> new ArrayList<>()).addAll(part.keys());
      if (!part.more()) {
        addSortedKeys(
            requireNonNull(queriesByLine.remove(part.id())),
            requireNonNull(listedKeys.remove(part.id())));
      }
    } else if (reply instanceof AllKeysReply.Rejected<String> refused
        && isQuery(refused.id(), refused.origin())) {
      rejections++;
      Sent query = requireNonNull(queriesByLine.remove(refused.id()));
      add(query, new AllKeysReply.Rejected<>(query.id(), refused.reason(), refused.origin()));
    } else {
      rejections += reply instanceof AllKeysReply.Rejected ? 1 : 0;
      add(
          reply instanceof AllKeysReply.Rules<String> list && list.more()
              ? othersForAllKeys.element()
              : othersForAllKeys.remove(),
          reply);
    }
  }

  synchronized long rejections() {
    return rejections;
  }

  private static Place place(@Nullable Request request, long timestamp, long line) {
    return new Place(
        request instanceof Query query && query.atEnd() ? Long.MAX_VALUE : timestamp, line);
  }

  private void add(Place place, Result<String> result) {
    rejections += result instanceof Rejection ? 1 : 0;
    spool.add(place, JsonWriter.result(result));
  }

  private void add(Sent command, AllKeysReply<String> reply) {
    spool.add(command.placeAfterKeys(), ReplyJson.write(reply, false));
  }

  private void addSortedKeys(Sent command, List<AllKeysReply.KeyWindow<String>> listed) {
    MessageSplitter<AllKeysReply.KeyWindow<String>> splitter =
        new MessageSplitter<>(
            (keys, more) -> add(command, new AllKeysReply.Keys<>(command.id(), more, keys)));
    listed.sort(Comparator.comparing(each -> each.key().getBytes(UTF_8), Arrays::compareUnsigned));
    listed.forEach(each -> splitter.add(each, MessageSize.of(each)));
    splitter.finish();
  }

  private void addRejection(String key, Rejection<String> rejection, long stamp) {
    String source = rejection.origin().source();
    if (isQuery(rejection.id(), rejection.origin())) {
      Sent query = answered(requireNonNull(rejection.id()), true);
      add(
          query.placeFor(key),
          new Rejection<>(key, query.id(), rejection.reason(), rejection.origin()));
      return;
    }
    Sent own = oldestOf(key);
    if (own != null && own.source().equals(source)) {
      finish(key, own);
      add(own.placeFor(key), rejection);
    } else {
      // No command was refused: the rejection is about a rule that is in force.
      Sent watch = source.isEmpty() ? null : watchBehind(rejection, stamp);
      add(watch != null ? watch.placeFor(key) : new Place(stamp, BEFORE_ANY_LINE, key), rejection);
    }
  }

  /** Another command's id may look like a line number, so the source must agree too. */
  private boolean isQuery(@Nullable String id, Origin origin) {
    Sent query = queriesByLine.get(id);
    return query != null && query.source().equals(origin.source());
  }

  private Sent answered(String line, boolean isLast) {
    Sent query = requireNonNull(queriesByLine.get(line));
    if (isLast && query.place().minor() < AFTER_ANY_LINE) {
      queriesByLine.remove(line);
    }
    return query;
  }

  /**
   * A key's own commands of one time have all had their replies before those for all keys take
   * effect.
   */
  private @Nullable Sent watchBehind(Result<String> lookBack, long stamp) {
    Sent own = oldestOf(requireNonNull(lookBack.key()));
    return own != null && own.place().major() <= stamp
        ? own
        : sharedWatches.get(new RuleAt(requireNonNull(lookBack.id()), stamp));
  }

  private @Nullable Sent oldestOf(String key) {
    Deque<Sent> sent = othersByKey.get(key);
    return sent == null ? null : sent.element();
  }

  private void finish(String key, Sent sent) {
    othersByKey.computeIfPresent(
        key, (same, open) -> open.remove(sent) && open.isEmpty() ? null : open);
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
        answer.upTo(),
        answer.breakdown(),
        answer.warnings());
  }
}
