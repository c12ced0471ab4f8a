package dev.lookback.jobs.serve.job;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Result;
import dev.lookback.jobs.reply.Reply;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.apache.flink.types.Either;
import org.apache.flink.util.TimeUtils;
import org.eclipse.jetty.http.HttpStatus;

/**
 * Hands a job's output to the commands that wait for it. A command gets only results with its own
 * id and key, and rejections, which name their command by its source. It is thread-safe.
 */
public final class ReplyRouter {
  private final Duration timeout;
  private final Map<String, List<Inbox>> byId = new HashMap<>();

  /** The timeout applies to each wait for the next part of a reply. */
  public ReplyRouter(Duration timeout) {
    this.timeout = timeout;
  }

  /**
   * Starts to collect a command's results, which must happen before it is sent. Two changes of one
   * rule could not tell their results apart, so the second waits here for the first.
   */
  public synchronized Inbox open(JobCommand command) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (byId.getOrDefault(command.id(), List.of()).stream()
        .anyMatch(open -> Objects.equals(open.command.key(), command.key()))) {
      if (System.nanoTime() - deadline >= 0) {
        throw new Refusal(
            HttpStatus.GATEWAY_TIMEOUT_504,
            "an earlier change of this rule has no reply yet, so this one was not sent");
      }
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    Inbox inbox = new Inbox(command);
    byId.computeIfAbsent(command.id(), id -> new ArrayList<>()).add(inbox);
    return inbox;
  }

  /** Returns whether any command waits. If not, results need not be parsed. */
  public synchronized boolean isAwaited() {
    return !byId.isEmpty();
  }

  /** Takes a result of the job. */
  public synchronized void add(Result<String> result) {
    // A command that the job could not read is rejected without its id.
    List<Inbox> waiting =
        result.id() == null
            ? byId.values().stream().flatMap(List::stream).toList()
            : byId.getOrDefault(result.id(), List.of());
    for (Inbox inbox : waiting) {
      if (inbox.command.key() == null
          || result.key() == null
          || result.key().equals(inbox.command.key())) {
        inbox.messages.add(Either.Left(result));
      }
    }
  }

  /** Takes the reply to a command for all keys. */
  public synchronized void add(AllKeysReply<String> reply) {
    for (Inbox inbox : byId.getOrDefault(reply.id(), List.of())) {
      if (inbox.command.key() == null) {
        inbox.messages.add(Either.Right(reply));
      }
    }
  }

  private synchronized void remove(Inbox inbox) {
    List<Inbox> waiting = requireNonNull(byId.get(inbox.command.id()));
    waiting.remove(inbox);
    if (waiting.isEmpty()) {
      byId.remove(inbox.command.id());
    }
    notifyAll();
  }

  /** The messages that may belong to one command. One thread reads them. */
  public final class Inbox implements AutoCloseable {
    private final JobCommand command;
    private final BlockingQueue<Either<Result<String>, AllKeysReply<String>>> messages =
        new LinkedBlockingQueue<>();
    private long deadline = System.nanoTime() + timeout.toNanos();

    private Inbox(JobCommand command) {
      this.command = command;
    }

    /** Returns the next message, or throws a {@link Refusal} once the timeout has passed. */
    public Either<Result<String>, AllKeysReply<String>> take() throws InterruptedException {
      long left = deadline - System.nanoTime();
      Either<Result<String>, AllKeysReply<String>> message =
          left <= 0 ? null : messages.poll(left, TimeUnit.NANOSECONDS);
      if (message == null) {
        throw new Refusal(
            HttpStatus.GATEWAY_TIMEOUT_504,
            "no reply within %s (--timeout): the job is not running, or is catching up%s"
                .formatted(
                    TimeUtils.formatWithHighestUnit(timeout),
                    Reply.changesRules(command.request())
                        ? ". The command was sent, and takes effect when the job reads it"
                        : ""));
      }
      return message;
    }

    /** Starts the timeout afresh, because a part of the reply has come. */
    public void extendDeadline() {
      deadline = System.nanoTime() + timeout.toNanos();
    }

    @Override
    public void close() {
      remove(this);
    }
  }
}
