package dev.lookback.index;

import java.util.Objects;

/**
 * The settings of a {@link WindowIndex}. Only the window affects what a search finds.
 *
 * <pre>{@code
 * IndexSettings.of(1 << 20).withLayout(IndexLayout.PAPER).withDelay(4096)
 * }</pre>
 *
 * @param window how many of the latest symbols are searched, from 1 to {@link #MAX_WINDOW}. An
 *     index with the paper's layout takes at most 2<sup>29</sup> bytes or 2<sup>27</sup> longs.
 * @param delay for how many further symbols, of text or patterns, a {@link StreamedQuery} may wait
 *     for its answer. Under {@link IndexLayout#PAPER} a longer delay makes every symbol cheaper;
 *     the tiered layout ignores the delay and answers at once.
 * @param layout how the window is cut into segments
 * @param policy when a segment gets its tree
 */
public record IndexSettings(int window, long delay, IndexLayout layout, IndexPolicy policy) {
  /** The largest window: 2<sup>30</sup> symbols. */
  public static final int MAX_WINDOW = 1 << 30;

  /**
   * Checks the settings.
   *
   * @throws IllegalArgumentException if the window or the delay is out of range
   */
  public IndexSettings {
    if (window < 1 || window > MAX_WINDOW) {
      throw new IllegalArgumentException(
          "window must be from 1 to " + MAX_WINDOW + ", but is " + window);
    }
    if (delay < 0) {
      throw new IllegalArgumentException("delay must not be negative, but is " + delay);
    }
    Objects.requireNonNull(layout, "layout");
    Objects.requireNonNull(policy, "policy");
  }

  /** Returns the defaults for a window: no delay, the tiered layout and the eager policy. */
  public static IndexSettings of(int window) {
    return new IndexSettings(window, 0, IndexLayout.TIERED, IndexPolicy.EAGER);
  }

  /** Returns these settings with another delay. */
  public IndexSettings withDelay(long symbols) {
    return new IndexSettings(window, symbols, layout, policy);
  }

  /** Returns these settings with another layout. */
  public IndexSettings withLayout(IndexLayout newLayout) {
    return new IndexSettings(window, delay, newLayout, policy);
  }

  /** Returns these settings with another policy. */
  public IndexSettings withPolicy(IndexPolicy newPolicy) {
    return new IndexSettings(window, delay, layout, newPolicy);
  }
}
