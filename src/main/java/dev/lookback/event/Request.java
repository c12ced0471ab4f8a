package dev.lookback.event;

import java.io.Serializable;

/** What a {@link Command} asks for. A {@link Rule} as a request means: add this rule. */
public sealed interface Request extends Serializable
    permits Query, Rule, Request.Unwatch, Request.ListRules {
  /** Removes the key's own rule that has the command's id. */
  record Unwatch() implements Request {}

  /** Lists the rules in force for the key. */
  record ListRules() implements Request {}
}
