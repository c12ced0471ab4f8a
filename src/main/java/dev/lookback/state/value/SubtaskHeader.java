package dev.lookback.state.value;

import dev.lookback.event.Framing;

/**
 * What one subtask stores about itself.
 *
 * @param framing how records were joined, which must not change because offsets depend on it
 * @param lastEventTime the greatest timestamp that the subtask has seen
 * @param forgottenThrough the latest time at which it has forgotten a key that had alerts
 * @param watermark its watermark, which Flink does not restore
 */
public record SubtaskHeader(
    Framing framing, long lastEventTime, long forgottenThrough, long watermark) {}
