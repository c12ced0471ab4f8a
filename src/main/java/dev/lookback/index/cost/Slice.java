package dev.lookback.index.cost;

/**
 * An amount of work after which a long task should pause. A task does at least one step with each
 * slice, so it advances even if the slice is already over.
 */
public final class Slice {
  private final IndexStats stats;
  private final long startedAt;
  private final long units;

  /** Begins a slice. All work that is counted in {@code stats} from now on uses it up. */
  public Slice(IndexStats stats, long units) {
    this.stats = stats;
    this.startedAt = stats.allUnits();
    this.units = units;
  }

  /** Counts work that the index does not count by itself. */
  public void spend(long spent) {
    stats.spendOutsideIndex(spent);
  }

  public long spent() {
    return stats.allUnits() - startedAt;
  }

  public boolean isOver() {
    return spent() >= units;
  }
}
