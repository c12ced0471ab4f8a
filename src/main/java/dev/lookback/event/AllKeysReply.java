package dev.lookback.event;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The reply to an {@link AllKeysCommand}. It is sent once, after every key has sent its results.
 * Those travel in another stream, so a consumer may see them later; the counts here say how many to
 * expect.
 *
 * <p>The type is not sealed, because a later release may add replies to new commands.
 *
 * @param <K> the type of the key
 */
public interface AllKeysReply<K> {
  /** Returns the command's id. */
  String id();

  /**
   * Sums up a query.
   *
   * @param <K> the type of the key
   * @param id the query's id
   * @param keys how many keys have text, and were searched
   * @param keysWithHits how many of them answered
   * @param count the sum of their counts
   * @param rejected how many keys sent a {@link Rejection} instead
   * @param upTo how far the job had read, as in an {@link Answer}
   * @param warnings sentences about what is valid in the query but probably not wanted
   */
  record Summary<K>(
      String id,
      long keys,
      long keysWithHits,
      long count,
      long rejected,
      @Nullable Long upTo,
      List<String> warnings)
      implements AllKeysReply<K> {
    /** Copies the warnings. */
    public Summary {
      warnings = List.copyOf(warnings);
    }

    /** Creates a summary without warnings. */
    public Summary(
        String id, long keys, long keysWithHits, long count, long rejected, @Nullable Long upTo) {
      this(id, keys, keysWithHits, count, rejected, upTo, List.of());
    }
  }

  /**
   * Confirms a watch or an unwatch.
   *
   * @param <K> the type of the key
   * @param id the rule's id
   * @param alerts how many alerts the look-backs raised
   * @param rejected on how many keys the look-back exceeded the work budget
   * @param warnings sentences about what is valid in the rule but probably not wanted
   */
  record Confirmed<K>(String id, long alerts, long rejected, List<String> warnings)
      implements AllKeysReply<K> {
    /** Copies the warnings. */
    public Confirmed {
      warnings = List.copyOf(warnings);
    }
  }

  /**
   * Lists the shared rules, or a part of them.
   *
   * @param <K> the type of the key
   * @param id the command's id
   * @param more whether another part follows
   * @param rules sorted by id
   */
  record Rules<K>(String id, boolean more, List<RuleList.Entry> rules) implements AllKeysReply<K> {
    /** Copies the rules. */
    public Rules {
      rules = List.copyOf(rules);
    }
  }

  /**
   * Lists the keys that have text, or a part of them.
   *
   * @param <K> the type of the key
   * @param id the command's id
   * @param more whether another part follows
   * @param keys in no particular order
   */
  record Keys<K>(String id, boolean more, List<KeyWindow<K>> keys) implements AllKeysReply<K> {
    /** Copies the keys. */
    public Keys {
      keys = List.copyOf(keys);
    }
  }

  /**
   * Reports a command that was refused as a whole, and has had no effect.
   *
   * @param <K> the type of the key
   * @param id the command's id
   * @param reason names the cause and the field or limit
   * @param origin where the command came from
   */
  record Rejected<K>(String id, String reason, Origin origin) implements AllKeysReply<K> {}

  /**
   * One key of a list of {@link Keys}.
   *
   * @param <K> the type of the key
   * @param key the tenant
   * @param windowStart the first offset of its window
   * @param windowEnd the length of its stream
   * @param windowStartTimestamp the timestamp of the window's oldest record
   * @param windowEndTimestamp the timestamp of the newest
   */
  record KeyWindow<K>(
      K key,
      long windowStart,
      long windowEnd,
      long windowStartTimestamp,
      long windowEndTimestamp) {}
}
