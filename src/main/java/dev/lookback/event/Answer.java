package dev.lookback.event;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a query, or one part of a long answer. The parts of an answer differ only in {@code
 * hits}, {@code more} and the lists of the {@code breakdown}.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param id the query's id
 * @param windowStart the first offset of the window that was searched
 * @param windowEnd the length of the key's stream when the query took effect
 * @param windowStartTimestamp the timestamp of the window's oldest record; null if it has none
 * @param count the number of occurrences, including those that the query's limit leaves unlisted
 * @param truncated whether all parts together list fewer than {@code count} hits
 * @param more whether another part follows
 * @param hits the listed occurrences, by ascending offset, then length
 * @param windowEndTimestamp the timestamp of the window's newest record; null if it has none
 * @param upTo how far the job had read when the query took effect: text with a later timestamp may
 *     be missing from the window. It is null while the job has no watermark.
 * @param breakdown the groups, histogram and previewed alerts that the query asked for
 * @param warnings sentences about what is valid in the query but probably not wanted
 */
public record Answer<K>(
    K key,
    String id,
    long windowStart,
    long windowEnd,
    @Nullable Long windowStartTimestamp,
    long count,
    boolean truncated,
    boolean more,
    List<Hit> hits,
    @Nullable Long windowEndTimestamp,
    @Nullable Long upTo,
    Breakdown breakdown,
    List<String> warnings)
    implements Result<K> {

  /** Copies the hits and the warnings. */
  public Answer {
    hits = List.copyOf(hits);
    warnings = List.copyOf(warnings);
  }

  /** Creates an answer without warnings. */
  public Answer(
      K key,
      String id,
      long windowStart,
      long windowEnd,
      @Nullable Long windowStartTimestamp,
      long count,
      boolean truncated,
      boolean more,
      List<Hit> hits,
      @Nullable Long windowEndTimestamp,
      @Nullable Long upTo,
      Breakdown breakdown) {
    this(
        key,
        id,
        windowStart,
        windowEnd,
        windowStartTimestamp,
        count,
        truncated,
        more,
        hits,
        windowEndTimestamp,
        upTo,
        breakdown,
        List.of());
  }

  /** Creates an answer without {@code windowEndTimestamp}, {@code upTo} and a breakdown. */
  public Answer(
      K key,
      String id,
      long windowStart,
      long windowEnd,
      @Nullable Long windowStartTimestamp,
      long count,
      boolean truncated,
      boolean more,
      List<Hit> hits) {
    this(
        key,
        id,
        windowStart,
        windowEnd,
        windowStartTimestamp,
        count,
        truncated,
        more,
        hits,
        null,
        null,
        Breakdown.NONE);
  }

  /** Returns a copy with these warnings in place of the present ones. */
  public Answer<K> withWarnings(List<String> warnings) {
    return new Answer<>(
        key,
        id,
        windowStart,
        windowEnd,
        windowStartTimestamp,
        count,
        truncated,
        more,
        hits,
        windowEndTimestamp,
        upTo,
        breakdown,
        warnings);
  }

  /**
   * Compares all but {@code windowEndTimestamp}, {@code upTo} and the warnings, so that an answer
   * equals one that was made with the shorter constructor.
   */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Answer<?> that && compared().equals(that.compared());
  }

  @Override
  public int hashCode() {
    return compared().hashCode();
  }

  private List<@Nullable Object> compared() {
    return Arrays.asList(
        key,
        id,
        windowStart,
        windowEnd,
        windowStartTimestamp,
        count,
        truncated,
        more,
        hits,
        breakdown);
  }
}
