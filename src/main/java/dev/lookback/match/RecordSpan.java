package dev.lookback.match;

/**
 * Where a record lies in its key's stream.
 *
 * @param number the record's number; each key counts from 1
 * @param start the offset of its first byte, which may be before the window's start
 * @param end the offset after its last byte, including what framing added
 * @param timestamp epoch milliseconds
 */
public record RecordSpan(long number, long start, long end, long timestamp) {}
