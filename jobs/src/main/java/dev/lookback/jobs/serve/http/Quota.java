package dev.lookback.jobs.serve.http;

import dev.lookback.jobs.serve.job.Refusal;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ReadableConfig;
import org.eclipse.jetty.http.HttpStatus;

/** Bounds how many things of one kind are open, in all and for one caller. */
final class Quota {
  /**
   * With tokens, one caller may use this share of a limit, so that it cannot shut the others out.
   */
  private static final int SHARES = 4;

  private final String things;
  private final String setting;
  private final int limit;
  private final int limitPerCaller;
  private final Map<String, Integer> openByCaller = new HashMap<>();
  private int open;

  /** One open thing. */
  interface Permit extends AutoCloseable {
    @Override
    void close();
  }

  Quota(String things, ConfigOption<Integer> option, ReadableConfig config, boolean hasTokens) {
    this.things = things;
    setting = option.key();
    limit = config.get(option);
    limitPerCaller = hasTokens ? Math.max(1, limit / SHARES) : limit;
  }

  /** Returns a permit, or throws a {@link Refusal} at once. */
  synchronized Permit acquire(String caller) {
    if (open >= limit) {
      throw new Refusal(
          HttpStatus.TOO_MANY_REQUESTS_429,
          "the server is at its limit of %d open %s (%s)".formatted(limit, things, setting));
    }
    if (openByCaller.getOrDefault(caller, 0) >= limitPerCaller) {
      throw new Refusal(
          HttpStatus.TOO_MANY_REQUESTS_429,
          "this token is at its limit of %d open %s (a quarter of %s)"
              .formatted(limitPerCaller, things, setting));
    }
    count(caller, 1);
    return () -> count(caller, -1);
  }

  private synchronized void count(String caller, int change) {
    open += change;
    openByCaller.merge(caller, change, (before, more) -> before + more == 0 ? null : before + more);
  }
}
