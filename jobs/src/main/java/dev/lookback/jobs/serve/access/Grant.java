package dev.lookback.jobs.serve.access;

import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.reply.Reply;
import dev.lookback.jobs.serve.job.JobCommand;
import dev.lookback.jobs.serve.job.Refusal;
import java.util.Set;
import org.eclipse.jetty.http.HttpStatus;

/**
 * What a caller may do.
 *
 * @param name the token's name; empty if the server has no tokens
 * @param keys the tenants that it reaches, unless it reaches all
 * @param write whether it may change rules and send text
 */
public record Grant(String name, Set<String> keys, boolean allKeys, boolean write) {
  /** The grant of everybody on a server without tokens. */
  public static final Grant EVERYTHING = new Grant("", Set.of(), true, true);

  /** Returns whether the caller may see a tenant. */
  public boolean reaches(String key) {
    return allKeys || keys.contains(key);
  }

  /** Throws a {@link Refusal} unless the caller may send this command. */
  public void check(JobCommand command) {
    if (command.key() != null) {
      checkKey(command.key());
    } else if (!allKeys && command.request() != null) {
      throw forbidden("may not use \"allKeys\"");
    }
    if (Reply.changesRules(command.request())) {
      checkWrite();
    }
  }

  /** Throws a {@link Refusal} unless the caller may see the tenant. */
  public void checkKey(String key) {
    if (!reaches(key)) {
      throw forbidden("does not reach the key " + Suggestions.quote(key));
    }
  }

  /** Throws a {@link Refusal} unless the caller may write. */
  public void checkWrite() {
    if (!write) {
      throw forbidden("lacks \"write\", so it may not change rules or send text");
    }
  }

  private Refusal forbidden(String reason) {
    return new Refusal(
        HttpStatus.FORBIDDEN_403, "the token " + Suggestions.quote(name) + " " + reason);
  }
}
