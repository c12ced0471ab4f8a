package dev.lookback.match;

/**
 * Where a record lies in its key's stream.
 *
 * @param number from 1 per key
 * @param start the offset of its first byte, which may lie left of the window
 * @param end the offset after its last byte, including what framing added
 * @param timestamp epoch milliseconds
 */
public record RecordSpan(long number, long start, long end, long timestamp) {}
