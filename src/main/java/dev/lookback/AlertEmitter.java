package dev.lookback;

import dev.lookback.event.Alert;
import dev.lookback.event.Origin;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.rule.Firing;
import dev.lookback.match.rule.RuleCosts;
import dev.lookback.match.rule.RuleOutput;
import dev.lookback.state.codec.Digests;
import dev.lookback.state.value.KeyHeader;
import java.util.HexFormat;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.types.StringValue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends what a key's rules report. It turns firings into alerts and gives each an id. The id is a
 * hash that covers the key, its creation time and its number of alerts since then, so a replay of
 * the same events gives the same ids.
 */
record AlertEmitter<K>(
    EventContext<K> context, TypeSerializer<K> keySerializer, CommandLimits limits)
    implements RuleOutput {
  private static final Logger LOG = LoggerFactory.getLogger(AlertEmitter.class);
  private static final int ID_BYTES = 16;

  @Override
  public void fired(Firing firing) {
    KeyHeader header = context.live().header().withOneMoreAlert();
    context.live().setHeader(header);
    // The rule's id and the timestamp are hashed too, so that another job with the same key does
    // not produce the same ids.
    byte[] digest =
        Digests.of(
            out -> {
              keySerializer.serialize(context.key(), out);
              out.writeLong(header.createdAt());
              out.writeLong(header.alerts());
              StringValue.writeString(firing.id(), out);
              out.writeLong(firing.timestamp());
            });
    context.metrics().alerts.inc();
    context.emit(
        new Alert<>(
            context.key(),
            firing.id(),
            HexFormat.of().formatHex(digest, 0, ID_BYTES),
            firing.timestamp(),
            firing.firings(),
            firing.lookback(),
            firing.lookback() ? context.live().window().startTimestamp() : null,
            firing.rule().labels(),
            firing.hits(),
            firing.group(),
            firing.rule().description()));
  }

  @Override
  public void forgotGroups(String id, long count, boolean isFirst) {
    context.metrics().forgottenGroups.inc(count);
    if (isFirst) {
      context.reject(
          id,
          "the rule has more groups than lookback.limits.groups allows ("
              + limits.groups()
              + "); it stays in force, and forgets those that matched longest ago",
          Origin.UNKNOWN);
    }
  }

  @Override
  public void tooCostly(String id) {
    Integer limit = limits.ruleWorkPerByte();
    context.metrics().costlyRules.inc();
    LOG.warn(
        "The rule {} of the key {} takes more than {} units of work for each byte of text, and {}",
        oneLine(id),
        oneLine(context.key()),
        RuleCosts.allowedWork(limit),
        limit == null
            ? "slows all keys down; lookback.limits.rule-work would suspend it"
            : "is suspended");
    if (limit != null) {
      context.reject(
          id,
          "the rule is suspended for this key, because it needs more work for each byte of text than lookback.limits.rule-work allows ("
              + limit
              + "); send it again, with a rarer pattern, a simpler regex or smaller groups",
          Origin.UNKNOWN);
    }
  }

  /** Keeps a user's text from passing for a log line of its own. */
  private static String oneLine(Object text) {
    return String.valueOf(text).replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
  }
}
