package dev.lookback.jobs.kafka.source;

import java.io.Serializable;

/**
 * How far timestamps are trusted.
 *
 * @param disorderMillis how far an event may lie behind the latest one of its partition
 * @param quietAfterMillis how long a partition must be without events to follow the wall clock
 * @param maxSkewMillis how far an event may lie ahead of the wall clock
 */
public record TimeRules(long disorderMillis, long quietAfterMillis, long maxSkewMillis)
    implements Serializable {}
