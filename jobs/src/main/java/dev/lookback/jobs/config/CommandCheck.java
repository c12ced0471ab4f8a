package dev.lookback.jobs.config;

import dev.lookback.LookbackOptions;
import dev.lookback.event.Framing;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.match.RejectedException;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.query.CompiledQuery;
import dev.lookback.match.warning.Warnings;
import java.util.List;
import org.apache.flink.configuration.ReadableConfig;
import org.jspecify.annotations.Nullable;

/**
 * Applies the operator's checks to a query or a rule, for callers that need to know whether it is
 * valid before they send it to the operator.
 */
public final class CommandCheck {
  private final CommandLimits limits;

  /** Takes the limits from the settings. */
  public CommandCheck(ReadableConfig config) {
    limits =
        new CommandLimits(
            config.get(LookbackOptions.MAX_COMMAND).getBytes(),
            config.get(LookbackOptions.MAX_RULES),
            config.get(LookbackOptions.MAX_RULE_MEMORY).getBytes(),
            config.get(LookbackOptions.QUERY_BUDGET),
            config.get(LookbackOptions.MAX_RULE_WORK),
            config.get(LookbackOptions.MAX_GROUPS));
  }

  /**
   * Throws a {@link BadInputException} if the request is invalid. Its message is the reason that
   * the operator would give.
   */
  public void check(@Nullable Request request) {
    try {
      if (request instanceof Query query) {
        new CompiledQuery(query, Framing.LINES, limits);
      } else if (request instanceof Rule rule) {
        limits.check(rule);
      }
    } catch (RejectedException e) {
      throw new BadInputException(String.valueOf(e.getMessage()));
    }
  }

  /** Returns the warnings that the operator would give for a valid request. */
  public List<String> warnings(@Nullable Request request) {
    return Warnings.of(request, limits);
  }
}
