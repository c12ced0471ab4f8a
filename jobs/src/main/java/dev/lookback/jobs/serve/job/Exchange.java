package dev.lookback.jobs.serve.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.jobs.json.CallerView;
import dev.lookback.jobs.reply.AllKeysOutcome;
import dev.lookback.jobs.reply.Reply;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.types.Either;

/** Sends one caller's command to the job, and collects its whole reply as lines of JSON. */
public final class Exchange {
  /**
   * A whole reply.
   *
   * @param isRejected whether the command was rejected, so that the one line is its rejection
   */
  public record Outcome(List<byte[]> lines, boolean isRejected) {}

  private final JobCommand sent;
  private final CallerView view;
  private final MemorySize maxReply;
  private final Predicate<String> maySee;

  /** The JSON of each message that belongs to the reply. */
  private final IdentityHashMap<Object, byte[]> written = new IdentityHashMap<>();

  private long bytes;

  /**
   * Prepares the exchange. A command that only reads gets a random id, so that no caller can name
   * the results of another. A rule must keep its id, and is told apart by its key.
   *
   * @param maySee which keys a list of keys may show
   */
  public Exchange(
      JobCommand command, Origin origin, MemorySize maxReply, Predicate<String> maySee) {
    // The job sizes the parts of an answer by the id that it sees.
    String random =
        StringUtils.rightPad(
            UUID.randomUUID().toString(), command.id().getBytes(UTF_8).length, '-');
    sent =
        Reply.changesRules(command.request())
            ? command
            : new JobCommand(command.key(), random, command.request());
    view = new CallerView(command.id(), origin);
    this.maxReply = maxReply;
    this.maySee = maySee;
  }

  /** Runs the exchange, once. It throws a {@link Refusal} if the reply is late or too long. */
  public Outcome run(JobLink job, ReplyRouter router) throws InterruptedException {
    try (ReplyRouter.Inbox inbox = router.open(sent)) {
      String source = job.send(sent);
      Either<Command<String>, AllKeysCommand> event = sent.toEvent(0, Origin.UNKNOWN);
      return event.isLeft()
          ? collect(new Reply(event.left(), source), inbox)
          : collect(new AllKeysOutcome(event.right(), source), inbox);
    }
  }

  private Outcome collect(Reply reply, ReplyRouter.Inbox inbox) throws InterruptedException {
    while (true) {
      Result<String> result = inbox.take().left();
      if (reply.fits(result)) {
        keep(result, view.write(result), inbox);
        if (reply.add(result)) {
          return new Outcome(linesOf(reply.parts().stream()), result instanceof Rejection);
        }
      }
    }
  }

  private Outcome collect(AllKeysOutcome outcome, ReplyRouter.Inbox inbox)
      throws InterruptedException {
    while (!outcome.isComplete()) {
      Either<Result<String>, AllKeysReply<String>> message = inbox.take();
      if (message.isRight()) {
        AllKeysReply<String> reply = visible(message.right());
        outcome.add(reply);
        keep(reply, view.write(reply), inbox);
      } else if (outcome.add(message.left())) {
        keep(message.left(), view.write(message.left()), inbox);
      }
    }
    if (outcome.reply() instanceof AllKeysReply.Rejected) {
      return new Outcome(List.of(view.write(outcome.reply())), true);
    }
    Stream<?> results =
        Stream.concat(outcome.byKey().stream().flatMap(List::stream), outcome.alerts().stream());
    return new Outcome(
        linesOf(
            Stream.concat(results, outcome.replyParts().stream().filter(Exchange::saysSomething))),
        false);
  }

  private AllKeysReply<String> visible(AllKeysReply<String> reply) {
    return reply instanceof AllKeysReply.Keys<String> list
        ? new AllKeysReply.Keys<>(
            list.id(),
            list.more(),
            list.keys().stream().filter(each -> maySee.test(each.key())).toList())
        : reply;
  }

  /** A part with only other callers' keys would show how many they have. */
  private static boolean saysSomething(AllKeysReply<String> part) {
    return !(part instanceof AllKeysReply.Keys<String> list
        && list.more()
        && list.keys().isEmpty());
  }

  private void keep(Object message, byte[] json, ReplyRouter.Inbox inbox) {
    bytes += json.length + 1;
    if (bytes > maxReply.getBytes()) {
      throw Refusal.replyTooLong(
          maxReply,
          Reply.changesRules(sent.request())
              ? "the rule is in force all the same, and its look-back alerts are under /api/alerts"
              : "ask for fewer hits, less context or one key");
    }
    written.put(message, json);
    inbox.extendDeadline();
  }

  private List<byte[]> linesOf(Stream<?> messages) {
    return messages.map(message -> requireNonNull(written.get(message))).toList();
  }
}
