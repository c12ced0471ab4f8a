package dev.lookback;

import static org.apache.flink.configuration.ConfigOptions.key;

import dev.lookback.event.Framing;
import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.List;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.MemorySize;

/** The operator's settings as Flink options, for {@code config.yaml} and {@code -D}. */
public final class LookbackOptions {
  /** The size of the window: how many of each key's most recent bytes are searched. */
  public static final ConfigOption<MemorySize> WINDOW =
      key("lookback.window").memoryType().defaultValue(MemorySize.ofMebiBytes(16));

  /**
   * How long a query may wait to be answered in a batch, in further bytes of its key's text and
   * patterns. The answer is still for the window at the time when the query took effect.
   */
  public static final ConfigOption<MemorySize> DELAY =
      key("lookback.delay").memoryType().defaultValue(MemorySize.ZERO);

  /**
   * The longest that a delayed query waits, in processing time, however few bytes its key receives.
   */
  public static final ConfigOption<Duration> DELAY_TIMEOUT =
      key("lookback.delay-timeout").durationType().defaultValue(Duration.ofSeconds(1));

  /** Whether a newline follows each record in its key's stream. */
  public static final ConfigOption<Framing> FRAMING =
      key("lookback.framing").enumType(Framing.class).defaultValue(Framing.LINES);

  /** Whether events take effect as they arrive or by timestamp. */
  public static final ConfigOption<Order> ORDER =
      key("lookback.order").enumType(Order.class).defaultValue(Order.ARRIVAL);

  /** How far the watermark stays behind the newest timestamp. */
  public static final ConfigOption<Duration> MAX_OUT_OF_ORDERNESS =
      key("lookback.max-out-of-orderness").durationType().defaultValue(Duration.ofSeconds(5));

  /** How long an input must be silent before its watermark starts to follow the wall clock. */
  public static final ConfigOption<Duration> QUIET_AFTER =
      key("lookback.quiet-after").durationType().defaultValue(Duration.ofSeconds(5));

  /**
   * How long a key may go without a record, in event time, before its text is removed. If unset, it
   * is never removed for being idle.
   */
  public static final ConfigOption<Duration> IDLE_TIMEOUT =
      key("lookback.idle-timeout").durationType().noDefaultValue();

  /** How a window is divided into segments, each of which can have a suffix tree. */
  public static final ConfigOption<IndexLayout> INDEX_LAYOUT =
      key("lookback.index.layout").enumType(IndexLayout.class).defaultValue(IndexLayout.TIERED);

  /** When a segment's suffix tree is built. */
  public static final ConfigOption<IndexPolicy> INDEX_POLICY =
      key("lookback.index.policy").enumType(IndexPolicy.class).defaultValue(IndexPolicy.EAGER);

  /**
   * The heap that each subtask may use for trees, cached text and rules. If unset, it is 40% of the
   * JVM's maximum heap divided by the number of task slots.
   */
  public static final ConfigOption<MemorySize> INDEX_MEMORY =
      key("lookback.index.memory").memoryType().noDefaultValue();

  /**
   * The size of the chunks in which a key's text is stored, packed and filtered. Windows below 4
   * MiB get smaller ones. A key keeps the size that it began with.
   */
  public static final ConfigOption<MemorySize> INDEX_CHUNK =
      key("lookback.index.chunk").memoryType().defaultValue(new MemorySize(64 << 10));

  /**
   * How much work a key's queries and look-backs do before other keys and checkpoints get a turn,
   * in units of roughly a nanosecond.
   */
  public static final ConfigOption<Long> SLICE_WORK =
      key("lookback.slice-work").longType().defaultValue(4_000_000L);

  /** The longest record that is accepted. */
  public static final ConfigOption<MemorySize> MAX_RECORD =
      key("lookback.limits.record").memoryType().defaultValue(MemorySize.ofMebiBytes(16));

  /**
   * The longest command that is accepted. The operator counts the bytes of its literals and regex.
   */
  public static final ConfigOption<MemorySize> MAX_COMMAND =
      key("lookback.limits.command").memoryType().defaultValue(MemorySize.ofMebiBytes(1));

  /** The largest window that may be set. */
  public static final ConfigOption<MemorySize> MAX_WINDOW =
      key("lookback.limits.window").memoryType().defaultValue(MemorySize.ofMebiBytes(1024));

  /** The most rules that one key may have, not counting shared rules. */
  public static final ConfigOption<Integer> MAX_RULES =
      key("lookback.limits.rules").intType().defaultValue(20_000);

  /** The most heap that a key's own rules may take once compiled. The size is an estimate. */
  public static final ConfigOption<MemorySize> MAX_RULE_MEMORY =
      key("lookback.limits.rule-memory").memoryType().defaultValue(MemorySize.ofMebiBytes(256));

  /**
   * The most work that one query or look-back may take, in units of roughly a nanosecond. One that
   * needs more is rejected.
   */
  public static final ConfigOption<Long> QUERY_BUDGET =
      key("lookback.limits.query-work").longType().defaultValue(4_000_000_000L);

  /**
   * The most work that one rule may take for each byte of a key's arriving text, in units of
   * roughly a nanosecond. A rule that keeps taking more is suspended for that key. If unset, none
   * is.
   */
  public static final ConfigOption<Integer> MAX_RULE_WORK =
      key("lookback.limits.rule-work").intType().noDefaultValue();

  /**
   * The most groups that a rule keeps for one key. Past it, the group that matched longest ago is
   * forgotten. A query with more groups is rejected.
   */
  public static final ConfigOption<Integer> MAX_GROUPS =
      key("lookback.limits.groups").intType().defaultValue(100_000);

  private LookbackOptions() {}

  /** Returns every option of this class. */
  public static List<ConfigOption<?>> all() {
    return List.of(
        WINDOW,
        DELAY,
        DELAY_TIMEOUT,
        FRAMING,
        ORDER,
        MAX_OUT_OF_ORDERNESS,
        QUIET_AFTER,
        IDLE_TIMEOUT,
        INDEX_LAYOUT,
        INDEX_POLICY,
        INDEX_MEMORY,
        INDEX_CHUNK,
        SLICE_WORK,
        MAX_RECORD,
        MAX_COMMAND,
        MAX_WINDOW,
        MAX_RULES,
        MAX_RULE_MEMORY,
        QUERY_BUDGET,
        MAX_RULE_WORK,
        MAX_GROUPS);
  }
}
