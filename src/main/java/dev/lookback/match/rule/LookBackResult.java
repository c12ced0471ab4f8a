package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a new rule finds in the text that is already in the window. A rule with groups has sent its
 * alerts and stored its groups already.
 *
 * @param firing all the firings combined into one; null if the rule did not fire
 * @param remembered the hits of the records that still count toward the next firing
 * @param unlisted how many further records count toward it, whose hits no alert will show
 * @param forgottenGroups how many groups it forgot because of the limit
 */
record LookBackResult(
    @Nullable Firing firing, List<Hit> remembered, int unlisted, long forgottenGroups) {
  static final LookBackResult NOTHING = new LookBackResult(null, List.of(), 0, 0);
}
