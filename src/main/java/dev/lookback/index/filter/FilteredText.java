package dev.lookback.index.filter;

import dev.lookback.index.text.TextSource;
import org.jspecify.annotations.Nullable;

/** Text that is kept in chunks with filters, by which a search can skip those that have no tree. */
public interface FilteredText extends TextSource {
  /** Returns the filter of the chunk that holds a retained offset, or null if that has none yet. */
  @Nullable ChunkFilter filterAt(long offset);
}
