package dev.lookback;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Framing;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.match.RejectedException;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.message.MessageSplitter;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.query.CompiledQuery;
import dev.lookback.match.rule.SharedRuleSet;
import dev.lookback.match.warning.Warnings;
import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.keyed.WorkQueue;
import dev.lookback.state.subtask.AllKeysLog;
import dev.lookback.state.subtask.SubtaskState;
import dev.lookback.state.value.AllKeysSnapshot.Open;
import dev.lookback.state.value.NumberedCommand;
import dev.lookback.state.value.ReplyPart;
import dev.lookback.state.value.Waiting;
import dev.lookback.stream.ReplyTally;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * A subtask's side of the commands for all keys. It takes each command in, puts it into a key's
 * queue at the right place among the key's events, and makes the subtask's parts of the reply.
 * {@link Sweep} sees to it that every key gets there.
 */
final class AllKeysCommands<K> {
  private final AllKeysLog log;
  private final SharedRuleSet rules;
  private final SubtaskState subtask;
  private final CommandLimits limits;
  private final Framing framing;
  private final boolean inEventTime;
  private final Map<Long, ReplyTally<K>> tallies = new TreeMap<>();

  AllKeysCommands(
      LookbackSettings settings, AllKeysLog log, SharedRuleSet rules, SubtaskState subtask) {
    this.log = log;
    this.rules = rules;
    this.subtask = subtask;
    limits = settings.limits();
    framing = settings.value(LookbackOptions.FRAMING);
    inEventTime = settings.value(LookbackOptions.ORDER) == Order.EVENT_TIME;
    log.restoreRules(rules);
  }

  /**
   * Checks the next command and logs it. Every subtask comes to the same verdict. Returns whether
   * it is late: behind the watermark, or behind an earlier command that it cannot overtake.
   */
  boolean receive(NumberedCommand numbered, long watermark) {
    AllKeysCommand command = numbered.command();
    String rejection = null;
    try {
      CommandLimits.checkId(command.id());
      if (command.request() instanceof Query query) {
        new CompiledQuery(query, framing, limits);
      } else if (command.request() instanceof Rule rule) {
        rules.check(command.id(), rule, limits);
        rules.add(new SharedRuleSet.Version(numbered.number(), command.id(), rule));
      } else if (command.request() instanceof Request.Unwatch) {
        rules.add(new SharedRuleSet.Version(numbered.number(), command.id(), null));
      }
    } catch (RejectedException e) {
      rejection = String.valueOf(e.getMessage());
    }
    subtask.sawEvent(command.timestamp());
    long dueAt =
        NumberedCommand.awaitsEnd(command)
            ? EventContext.END_OF_INPUT
            : inEventTime ? Math.max(command.timestamp(), watermark) : Long.MIN_VALUE;
    log.append(
        new Open(numbered, Math.min(dueAt, EventContext.END_OF_INPUT - 1), watermark, rejection));
    return inEventTime
        && !NumberedCommand.awaitsEnd(command)
        && (command.timestamp() <= watermark
            || command.timestamp() < open(numbered.number()).dueAt());
  }

  /**
   * Adds the commands that are due by a time to a key's queue, unless the key has them already.
   * Returns the number that the key has then got to.
   */
  long catchUp(LiveKey live, long time, long watermark) {
    long through = log.through(time);
    WorkQueue work = live.work();
    if (!log.open().isEmpty() && (live.exists() || !work.isEmpty())) {
      long taken =
          Math.max(work.allKeysThrough(), live.exists() ? live.header().allKeysThrough() : 0);
      for (Open open : log.open().subMap(Math.min(taken, through), false, through, true).values()) {
        if (open.concernsKeys()) {
          work.add(new Waiting.AllKeys(open.number(), watermark, open.command().timestamp()));
        }
      }
    }
    return through;
  }

  /** Returns the open commands that are due by a watermark, oldest first. */
  NavigableMap<Long, Open> dueBy(long watermark) {
    return log.open().headMap(log.through(watermark), true);
  }

  boolean hasOpen() {
    return !log.open().isEmpty();
  }

  Open open(long number) {
    return requireNonNull(log.open().get(number), "a key waits for a command that is finished");
  }

  ReplyTally<K> tally(long number) {
    return tallies.computeIfAbsent(number, absent -> new ReplyTally<>(open(number)));
  }

  CompiledQuery compiled(long number) {
    ReplyTally<K> tally = tally(number);
    if (tally.compiled == null) {
      tally.compiled =
          new CompiledQuery(
              (Query) requireNonNull(open(number).command().request()), framing, limits);
    }
    return tally.compiled;
  }

  /**
   * Returns the time up to which all text has taken effect before a command; {@code Long.MIN_VALUE}
   * if unknown.
   */
  long upTo(Open open) {
    return NumberedCommand.awaitsEnd(open.command())
        ? subtask.lastEventTime()
        : Math.max(open.dueAt(), open.watermark());
  }

  /** Sends on what the keys have counted, which no snapshot of this operator holds. */
  void sendTallies(int groupCount, Consumer<ReplyPart<K>> out) {
    tallies.forEach(
        (number, tally) -> {
          if (!tally.isEmpty()) {
            sendTally(open(number), groupCount, out);
          }
        });
  }

  /**
   * Sends the last part for the oldest command, which all keys of these key groups have taken, and
   * forgets it.
   */
  void finish(Open open, BitSet groups, int groupCount, Consumer<ReplyPart<K>> out) {
    AllKeysCommand command = open.command();
    // What is the same on every subtask comes from one of them.
    boolean speaksForAll = groups.get(0);
    List<AllKeysReply<K>> common = new ArrayList<>();
    if (open.concernsKeys()) {
      if (speaksForAll) {
        tally(open.number()).warn(Warnings.forReply(command.request(), command.origin(), limits));
      }
      sendTally(open, groupCount, out);
    } else if (speaksForAll && open.rejection() != null) {
      common.add(new AllKeysReply.Rejected<>(command.id(), open.rejection(), command.origin()));
    } else if (speaksForAll) {
      MessageSplitter<RuleList.Entry> splitter =
          new MessageSplitter<>(
              (part, more) -> common.add(new AllKeysReply.Rules<>(command.id(), more, part)));
      rules.rules(open.number()).entrySet().stream()
          .map(each -> new RuleList.Entry(each.getKey(), each.getValue(), true))
          .forEach(entry -> splitter.add(entry, MessageSize.of(entry)));
      splitter.finish();
    }
    out.accept(new ReplyPart<>(open.number(), common, groups, groupCount));
    tallies.remove(open.number());
    rules.settle(command.id(), open.number());
    log.open().remove(open.number());
  }

  private void sendTally(Open open, int groupCount, Consumer<ReplyPart<K>> out) {
    for (AllKeysReply<K> reply : tally(open.number()).take(upTo(open))) {
      out.accept(new ReplyPart<>(open.number(), List.of(reply), new BitSet(), groupCount));
    }
  }
}
