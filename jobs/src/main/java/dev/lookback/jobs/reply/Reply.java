package dev.lookback.jobs.reply;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.jobs.input.BadInputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects the first complete reply to one command from uncommitted results. If the job fails in
 * the middle of a reply, it sends the reply again from its first part. The parts that were
 * collected before the failure are then dropped.
 */
public final class Reply {
  private static final Comparator<Hit> ORDER =
      Comparator.comparingLong(Hit::offset).thenComparingInt(Hit::length);

  private final Command<String> command;
  private final String source;
  private final List<Result<String>> parts = new ArrayList<>();

  /**
   * A look-back has one alert for each group. After a failure it may send only some of them again.
   */
  private final Map<Map<String, @Nullable String>, Alert<String>> alerts = new LinkedHashMap<>();

  /**
   * Starts an empty reply.
   *
   * @param source the command's {@code topic:partition:offset}, which tells a rejection of this
   *     command from rejections of older ones
   */
  public Reply(Command<String> command, String source) {
    this.source = source;
    this.command = command;
  }

  /** Adds the result if it belongs to this reply, and returns whether it completes the reply. */
  public boolean add(Result<String> result) {
    if (!fits(result)) {
      return false;
    }
    if (result instanceof Alert<String> alert) {
      alerts.put(alert.group(), alert);
      return false;
    }
    if (!parts.isEmpty() && !follows(parts.get(parts.size() - 1), result)) {
      parts.clear();
    }
    parts.add(result);
    return !((result instanceof Answer<String> answer && answer.more())
        || (result instanceof RuleList<String> list && list.more()));
  }

  public List<Result<String>> parts() {
    boolean isAcknowledged = parts.stream().anyMatch(Ack.class::isInstance);
    return isAcknowledged
        ? Stream.concat(alerts.values().stream(), parts.stream()).toList()
        : List.copyOf(parts);
  }

  /** Returns whether the result belongs to this reply. */
  public boolean fits(Result<String> result) {
    Request request = command.request();
    if (result instanceof Rejection<String> rejection) {
      return rejection.origin().source().equals(source);
    } else if (!command.key().equals(result.key()) || !command.id().equals(result.id())) {
      return false;
    } else if (request instanceof Query) {
      return result instanceof Answer;
    } else if (request instanceof Request.ListRules) {
      return result instanceof RuleList;
    }
    return result instanceof Ack
        || (request instanceof Rule && result instanceof Alert<String> alert && alert.lookback());
  }

  /** Returns whether {@code next} continues the reply, as opposed to starting it again. */
  private boolean follows(Result<String> last, Result<String> next) {
    if (last instanceof Answer<String> a && next instanceof Answer<String> b) {
      return a.windowEnd() == b.windowEnd()
          && a.count() == b.count()
          && ascends(a.hits(), b.hits(), ORDER);
    }
    if (last instanceof RuleList<String> a && next instanceof RuleList<String> b) {
      return ascends(a.rules(), b.rules(), Comparator.comparing(RuleList.Entry::id));
    }
    return false;
  }

  private static <T> boolean ascends(List<T> earlier, List<T> later, Comparator<T> order) {
    return earlier.isEmpty()
        || later.isEmpty()
        || order.compare(earlier.get(earlier.size() - 1), later.get(0)) < 0;
  }

  /** Returns whether the request adds or removes a rule, so that its id is the rule's. */
  public static boolean changesRules(@Nullable Request request) {
    return request instanceof Rule || request instanceof Request.Unwatch;
  }

  /**
   * Parses a result or a reply. Returns empty for any other message, including a result type that
   * only a later release knows.
   */
  public static <T> Optional<T> parse(byte @Nullable [] value, Function<byte[], T> reader) {
    try {
      return Optional.ofNullable(value).map(reader);
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }
}
