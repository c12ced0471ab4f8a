package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.match.Occurrence;
import dev.lookback.match.pattern.RecordView;
import org.jspecify.annotations.Nullable;

/**
 * How an arriving record matches.
 *
 * @param trigger the oldest occurrence of a pattern; null if the match has no patterns
 */
record Matched(@Nullable Occurrence trigger, RecordView view) {
  /** Finding the place of a regex's match is slow, so it waits until a hit is needed. */
  Hit hitIn(ArrivingRecord record) {
    return record.hit(trigger != null ? trigger : view.locate().movedBy(record.span().start()));
  }
}
