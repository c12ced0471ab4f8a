package dev.lookback.jobs.kafka.source;

import java.io.Serializable;

/**
 * The settings that decide how a partition's timestamps become watermarks.
 *
 * @param disorderMillis how far an event may lie behind the latest one of its partition
 * @param quietAfterMillis how long a partition must have no events before its time follows the wall
 *     clock
 * @param maxSkewMillis how far a timestamp may lie ahead of the wall clock before it is replaced
 */
public record TimeRules(long disorderMillis, long quietAfterMillis, long maxSkewMillis)
    implements Serializable {}
