package dev.lookback.event;

import org.jspecify.annotations.Nullable;

/**
 * Reports a record or command that was refused and has had no effect. It is also sent, without a
 * command being refused, when the look-back of a new shared rule exceeds the work budget, when a
 * rule is suspended, and when a rule first has too many groups.
 *
 * @param <K> the type of the key
 * @param key the tenant, if it could be read
 * @param id the command's id, if it could be read
 * @param reason names the cause and the field or limit
 * @param origin where the input came from, and an excerpt
 */
public record Rejection<K>(@Nullable K key, @Nullable String id, String reason, Origin origin)
    implements Result<K> {}
