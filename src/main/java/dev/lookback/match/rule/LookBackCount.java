package dev.lookback.match.rule;

import dev.lookback.index.cost.Slice;
import dev.lookback.match.RecordSpan;
import org.jspecify.annotations.Nullable;

/** What a look-back does with the matching records. Until {@link #conclude} it changes no state. */
interface LookBackCount {
  /**
   * Takes the next matching record.
   *
   * @throws RejectedException if that exceeds the work budget
   */
  void count(RecordSpan record, Slice slice);

  /**
   * Charges for what {@link #conclude} will do.
   *
   * @throws RejectedException if that exceeds the work budget
   */
  void chargeForResult();

  /** Goes on making the result, and returns null until it is complete. */
  @Nullable LookBackResult conclude(Slice slice, RuleOutput out);
}
