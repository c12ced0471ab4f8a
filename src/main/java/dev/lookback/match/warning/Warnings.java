package dev.lookback.match.warning;

import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.rule.RuleCosts;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one place that warns of a query or a rule. The operator, the rules file and the command line
 * all ask it. A warning changes no result. It says what was understood and what to write, and if it
 * is about one field, it begins with that field's name and a colon.
 */
public final class Warnings {
  /** This much fits into every message, beside the longest key, id and list of hits. */
  private static final int MAX_BYTES_IN_REPLY = 3000;

  private Warnings() {}

  /** Returns the warnings about a valid request. */
  public static List<String> of(@Nullable Request request, CommandLimits limits) {
    Set<String> warnings = new LinkedHashSet<>();
    if (request instanceof Rule rule) {
      addForRule(rule, warnings);
      warnings.addAll(RuleCosts.warnings(rule, limits));
    } else if (request instanceof Query query && query.preview() != null) {
      addForRule(query.preview(), warnings);
    } else if (request instanceof Query query) {
      new MatchWarnings(query.match(), query.groupBy(), warnings).addForAnyUse();
    }
    return List.copyOf(warnings);
  }

  /** Returns the warnings of a command's reader and those of {@link #of}, as far as they fit. */
  public static List<String> forReply(
      @Nullable Request request, Origin origin, CommandLimits limits) {
    List<String> warnings = new ArrayList<>(origin.warnings());
    warnings.addAll(of(request, limits));
    long bytes = 0;
    for (int i = 0; i < warnings.size(); i++) {
      bytes += MessageSize.of(warnings.get(i));
      if (bytes > MAX_BYTES_IN_REPLY) {
        return warnings.subList(0, i);
      }
    }
    return warnings;
  }

  private static void addForRule(Rule rule, Set<String> warnings) {
    MatchWarnings match = new MatchWarnings(rule.match(), rule.groupBy(), warnings);
    match.addForAnyUse();
    match.addForRule();
    String distinct = rule.distinct();
    if (distinct != null) {
      match.addForName("distinct", distinct);
      if (rule.threshold() > 1 && rule.groupBy().contains(distinct)) {
        warnings.add(
            "distinct: each group has just one value of %s, so the rule never fires; take that field out of groupBy"
                .formatted(Characters.quote(distinct)));
      }
    }
    if (rule.absentFor() != null && rule.within() != null) {
      warnings.add("within: has no effect together with absentFor; leave it out");
    }
  }
}
