package dev.lookback.jobs.serve.job;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import java.util.UUID;
import org.apache.flink.types.Either;
import org.jspecify.annotations.Nullable;

/**
 * A command for one key or for all. It has no time, because it takes effect when the job gets it.
 *
 * @param key the tenant, or null for all keys
 * @param request what is asked; null asks for the list of keys
 */
public record JobCommand(@Nullable String key, String id, @Nullable Request request) {
  /**
   * Returns a query that costs the job nothing, and whose answer says where the key's text ends.
   */
  public static JobCommand probe(String key) {
    return new JobCommand(
        key,
        UUID.randomUUID().toString(),
        Query.of("probe").withLimit(0).withSince(0).withUntil(0));
  }

  /** Returns the command as the operator takes it. */
  public Either<Command<String>, AllKeysCommand> toEvent(long timestamp, Origin origin) {
    return key == null
        ? Either.Right(new AllKeysCommand(timestamp, id, request, origin))
        : Either.Left(new Command<>(key, timestamp, id, requireNonNull(request), origin));
  }
}
