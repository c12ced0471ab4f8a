package dev.lookback.index.segment;

import dev.lookback.index.filter.GramFilter;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.scan.Spellings;
import org.jspecify.annotations.Nullable;

/**
 * A segment index that cannot find occurrences, but can often tell that there are none. It costs a
 * small fraction of what trees cost to build.
 */
public record SegmentFilter(GramFilter grams) implements SegmentIndex {
  @Override
  public @Nullable SegmentTrees trees() {
    return null;
  }

  @Override
  public boolean rulesOut(Needle needle) {
    for (Spellings pattern : needle.spellings()) {
      if (grams.mayHold(pattern)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public long ramBytesUsed() {
    return grams.ramBytesUsed();
  }
}
