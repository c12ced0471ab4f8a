package dev.lookback.jobs.reply;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Collects, from uncommitted messages, all that one command for all keys brings about. The reply
 * says how many results the keys have sent, and those may come after it. Whatever the job sends
 * again after a failure counts once.
 */
public final class AllKeysOutcome {
  private final AllKeysCommand command;
  private final String source;

  /** The answers or rejections, by key. Those that lack a part are in {@link #begun}. */
  private final Map<String, List<Result<String>>> complete = new TreeMap<>();

  private final Map<String, Reply> begun = new HashMap<>();
  private final Map<String, Alert<String>> alertsById = new LinkedHashMap<>();
  private final Map<String, AllKeysReply.KeyWindow<String>> keys = new TreeMap<>();
  private final Map<String, RuleList.Entry> rules = new TreeMap<>();
  private final Set<AllKeysReply<String>> replies = new LinkedHashSet<>();
  private @Nullable AllKeysReply<String> last;

  /** {@code source} is the command's {@code topic:partition:offset}. */
  public AllKeysOutcome(AllKeysCommand command, String source) {
    this.command = command;
    this.source = source;
  }

  /** Adds the result if it belongs to the command, and returns whether it does. */
  public boolean add(Result<String> result) {
    String key = result.key();
    if (result instanceof Rejection<String> rejection
        && rejection.origin().source().equals(source)) {
      if (key == null) {
        return add(
            new AllKeysReply.Rejected<>(command.id(), rejection.reason(), rejection.origin()));
      }
      complete.put(key, List.of(result));
    } else if (key == null || !command.id().equals(result.id())) {
      return false;
    } else if (result instanceof Alert<String> alert
        && alert.lookback()
        && command.request() instanceof Rule) {
      alertsById.put(alert.alertId(), alert);
    } else if (result instanceof Answer && command.request() instanceof Query query) {
      Reply reply =
          begun.computeIfAbsent(
              key, absent -> new Reply(Command.query(key, 0, command.id(), query), source));
      if (reply.add(result)) {
        complete.put(key, reply.parts());
        begun.remove(key);
      }
    } else {
      return false;
    }
    return true;
  }

  /** Adds the reply if it belongs to the command, and returns whether it does. */
  public boolean add(AllKeysReply<String> reply) {
    if (!reply.id().equals(command.id())) {
      return false;
    }
    replies.add(reply);
    boolean more = false;
    if (reply instanceof AllKeysReply.Keys<String> part) {
      part.keys().forEach(each -> keys.put(each.key(), each));
      more = part.more();
    } else if (reply instanceof AllKeysReply.Rules<String> part) {
      part.rules().forEach(each -> rules.put(each.id(), each));
      more = part.more();
    }
    last = more ? last : reply;
    return true;
  }

  public boolean isComplete() {
    if (last instanceof AllKeysReply.Summary<String> summary) {
      return complete.size() >= summary.keysWithHits() + summary.rejected();
    }
    if (last instanceof AllKeysReply.Confirmed<String> confirmed) {
      return alertsById.size() >= confirmed.alerts() && complete.size() >= confirmed.rejected();
    }
    return last != null;
  }

  /** Returns the reply, or its last part. The outcome must be complete. */
  public AllKeysReply<String> reply() {
    return requireNonNull(last);
  }

  public Collection<AllKeysReply<String>> replyParts() {
    return replies;
  }

  /** Returns the parts of each key's answer, or its rejection, sorted by key. */
  public Collection<List<Result<String>>> byKey() {
    return complete.values();
  }

  /** Returns the look-back alerts, sorted by key. */
  public List<Alert<String>> alerts() {
    return alertsById.values().stream().sorted(Comparator.comparing(Alert::key)).toList();
  }

  public Collection<AllKeysReply.KeyWindow<String>> keys() {
    return keys.values();
  }

  public Collection<RuleList.Entry> rules() {
    return rules.values();
  }
}
