package dev.lookback.match;

/**
 * The range of the timestamps of the records that overlap one chunk of a stream.
 *
 * @param end the offset after the chunk's last byte
 */
public record ChunkTimes(long end, long least, long greatest) {}
