package dev.lookback.state.keyed;

import dev.lookback.event.Framing;
import dev.lookback.index.segment.SegmentPlan;

/**
 * The settings that every key's window and index have in common.
 *
 * @param window how many of a key's latest bytes are searched
 * @param delay for how many further bytes an answer may wait
 * @param chunkBytes the size of a new key's chunks, a power of two
 * @param framing how records are joined
 * @param plan which segments a key's index should have
 * @param eager whether trees are built before any query has asked for them
 */
public record WindowSettings(
    long window, long delay, int chunkBytes, Framing framing, SegmentPlan plan, boolean eager) {}
