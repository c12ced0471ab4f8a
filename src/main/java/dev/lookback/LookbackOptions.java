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
  /** How many of each key's latest bytes are searched. */
  public static final ConfigOption<MemorySize> WINDOW =
      key("lookback.window").memoryType().defaultValue(MemorySize.ofMebiBytes(16));

  /** For how many further bytes of a key's text or patterns an answer may wait. */
  public static final ConfigOption<MemorySize> DELAY =
      key("lookback.delay").memoryType().defaultValue(MemorySize.ZERO);

  /** The longest that a delayed answer waits on a quiet key. */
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

  /** After how much silence time follows the wall clock. */
  public static final ConfigOption<Duration> QUIET_AFTER =
      key("lookback.quiet-after").durationType().defaultValue(Duration.ofSeconds(5));

  /** After how much event time without text a key's text is removed; never if unset. */
  public static final ConfigOption<Duration> IDLE_TIMEOUT =
      key("lookback.idle-timeout").durationType().noDefaultValue();

  /** How a window is cut into segments. */
  public static final ConfigOption<IndexLayout> INDEX_LAYOUT =
      key("lookback.index.layout").enumType(IndexLayout.class).defaultValue(IndexLayout.TIERED);

  /** When a segment gets its tree. */
  public static final ConfigOption<IndexPolicy> INDEX_POLICY =
      key("lookback.index.policy").enumType(IndexPolicy.class).defaultValue(IndexPolicy.EAGER);

  /** Heap per subtask for trees, cached text and rules; 40% of a slot's share if unset. */
  public static final ConfigOption<MemorySize> INDEX_MEMORY =
      key("lookback.index.memory").memoryType().noDefaultValue();

  /** The longest record that is accepted. */
  public static final ConfigOption<MemorySize> MAX_RECORD =
      key("lookback.limits.record").memoryType().defaultValue(MemorySize.ofMebiBytes(16));

  /** The longest command that is accepted. */
  public static final ConfigOption<MemorySize> MAX_COMMAND =
      key("lookback.limits.command").memoryType().defaultValue(MemorySize.ofMebiBytes(1));

  /** The largest window that may be set. */
  public static final ConfigOption<MemorySize> MAX_WINDOW =
      key("lookback.limits.window").memoryType().defaultValue(MemorySize.ofMebiBytes(1024));

  /** The most rules that a key may have of its own. */
  public static final ConfigOption<Integer> MAX_RULES =
      key("lookback.limits.rules").intType().defaultValue(20_000);

  /** The most heap that a key's own rules may take once they are compiled, by an estimate. */
  public static final ConfigOption<MemorySize> MAX_RULE_MEMORY =
      key("lookback.limits.rule-memory").memoryType().defaultValue(MemorySize.ofMebiBytes(256));

  /** The work that one query or look-back may take, in units of roughly a nanosecond. */
  public static final ConfigOption<Long> QUERY_BUDGET =
      key("lookback.limits.query-work").longType().defaultValue(4_000_000_000L);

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
        MAX_RECORD,
        MAX_COMMAND,
        MAX_WINDOW,
        MAX_RULES,
        MAX_RULE_MEMORY,
        QUERY_BUDGET);
  }
}
