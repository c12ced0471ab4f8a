package dev.lookback;

import dev.lookback.event.Framing;
import dev.lookback.event.Rule;
import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexPolicy;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.match.RejectedException;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.state.keyed.WindowSettings;
import dev.lookback.state.subtask.SharedRules;
import java.io.Serializable;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.ReadableConfig;

/**
 * The operator's settings. An instance is immutable, and is validated when it is built.
 *
 * <pre>{@code
 * LookbackSettings.builder().window(MemorySize.parse("64mb")).order(Order.EVENT_TIME).build();
 * }</pre>
 */
public final class LookbackSettings implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The upper bound on the limits for a record and a command, which must each fit in an array. */
  private static final long MAX_ELEMENT_BYTES = 1L << 30;

  /** The upper bound on a window or delay, so that adding one to an offset cannot overflow. */
  private static final long MAX_SPAN_BYTES = 1L << 40;

  /** The upper bound on a duration, so that adding one to a timestamp cannot overflow. */
  private static final Duration MAX_DURATION = Duration.ofDays(365_000_000);

  private static final int MIN_CHUNK_BYTES = 256;
  private static final int MAX_CHUNK_BYTES = 64 << 10;

  /** Holds only the options that were set, so that a job's configuration can supply the rest. */
  private final Configuration values;

  /** The shared rules, as encoded by {@link SharedRules#encode}. */
  private final byte[] sharedRules;

  private LookbackSettings(Configuration values, Map<String, Rule> sharedRules) {
    this.values = new Configuration(values);
    checkValues();
    sharedRules.forEach(this::checkSharedRule);
    this.sharedRules = SharedRules.encode(sharedRules);
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Returns the value of one of the {@link LookbackOptions}, or empty if it is unset and has no
   * default.
   */
  public <T> Optional<T> get(ConfigOption<T> option) {
    return Optional.ofNullable(values.get(option));
  }

  /** Returns the rules that apply to every key, by id. */
  public Map<String, Rule> sharedRules() {
    return SharedRules.decode(sharedRules);
  }

  /** Returns the value of an option that has a default. */
  <T> T value(ConfigOption<T> option) {
    return get(option).orElseThrow();
  }

  long bytes(ConfigOption<MemorySize> option) {
    return value(option).getBytes();
  }

  /** Returns these settings, with those that were not set taken from a job's configuration. */
  LookbackSettings over(ReadableConfig configuration) {
    return builder().configure(configuration).configure(values).sharedRules(sharedRules()).build();
  }

  CommandLimits limits() {
    return new CommandLimits(
        bytes(LookbackOptions.MAX_COMMAND),
        value(LookbackOptions.MAX_RULES),
        bytes(LookbackOptions.MAX_RULE_MEMORY),
        value(LookbackOptions.QUERY_BUDGET),
        get(LookbackOptions.MAX_RULE_WORK).orElse(null),
        value(LookbackOptions.MAX_GROUPS));
  }

  WindowSettings windowSettings() {
    long window = bytes(LookbackOptions.WINDOW);
    long delay = Math.min(bytes(LookbackOptions.DELAY), MAX_SPAN_BYTES);
    boolean paper = value(LookbackOptions.INDEX_LAYOUT) == IndexLayout.PAPER;
    // State holds up to a chunk more than the window, so a small window gets small chunks.
    long fitting = Math.max(Math.min(window / 4, 16 << 10), window / 64);
    long chunk = Math.max(MIN_CHUNK_BYTES, Math.min(bytes(LookbackOptions.INDEX_CHUNK), fitting));
    return new WindowSettings(
        window,
        delay,
        (int) Long.highestOneBit(chunk),
        value(LookbackOptions.FRAMING),
        SegmentPlan.of(paper, window, paper ? SegmentPlan.usableDelay(window, delay) : 0),
        value(LookbackOptions.INDEX_POLICY) == IndexPolicy.EAGER);
  }

  private void checkValues() {
    checkSize(LookbackOptions.MAX_WINDOW, MAX_SPAN_BYTES);
    checkSize(LookbackOptions.MAX_RECORD, MAX_ELEMENT_BYTES);
    checkSize(LookbackOptions.MAX_COMMAND, MAX_ELEMENT_BYTES);
    require(bytes(LookbackOptions.WINDOW) >= 1, LookbackOptions.WINDOW, "at least 1 byte");
    require(
        bytes(LookbackOptions.WINDOW) <= bytes(LookbackOptions.MAX_WINDOW),
        LookbackOptions.WINDOW,
        "at most "
            + LookbackOptions.MAX_WINDOW.key()
            + " ("
            + value(LookbackOptions.MAX_WINDOW)
            + ")");
    checkMillis(LookbackOptions.DELAY_TIMEOUT, 0);
    checkMillis(LookbackOptions.MAX_OUT_OF_ORDERNESS, 0);
    checkMillis(LookbackOptions.QUIET_AFTER, 1);
    checkMillis(LookbackOptions.IDLE_TIMEOUT, 1);
    long chunk = bytes(LookbackOptions.INDEX_CHUNK);
    require(
        chunk >= MIN_CHUNK_BYTES && chunk <= MAX_CHUNK_BYTES && Long.bitCount(chunk) == 1,
        LookbackOptions.INDEX_CHUNK,
        "a power of two from 256 bytes to 64 kb");
    require(value(LookbackOptions.SLICE_WORK) >= 1, LookbackOptions.SLICE_WORK, "at least 1");
    require(
        get(LookbackOptions.MAX_RULE_WORK).orElse(1) >= 1,
        LookbackOptions.MAX_RULE_WORK,
        "at least 1");
    require(value(LookbackOptions.MAX_GROUPS) >= 1, LookbackOptions.MAX_GROUPS, "at least 1");
    require(value(LookbackOptions.MAX_RULES) >= 0, LookbackOptions.MAX_RULES, "at least 0");
    require(value(LookbackOptions.QUERY_BUDGET) >= 1, LookbackOptions.QUERY_BUDGET, "at least 1");
  }

  private void checkSize(ConfigOption<MemorySize> option, long most) {
    require(
        bytes(option) >= 1 && bytes(option) <= most,
        option,
        "from 1 byte to " + new MemorySize(most));
  }

  private void checkMillis(ConfigOption<Duration> option, long least) {
    Duration value = get(option).orElse(MAX_DURATION);
    require(value.compareTo(Duration.ofMillis(least)) >= 0, option, "at least " + least + " ms");
    require(value.compareTo(MAX_DURATION) <= 0, option, "at most a million years");
  }

  private void require(boolean holds, ConfigOption<?> option, String range) {
    if (!holds) {
      throw new IllegalConfigurationException(
          option.key() + " must be " + range + ", but is " + value(option));
    }
  }

  private void checkSharedRule(String id, Rule rule) {
    try {
      CommandLimits.checkId(id);
      limits().check(rule);
    } catch (RejectedException e) {
      throw new IllegalConfigurationException("shared rule '" + id + "': " + e.getMessage(), e);
    }
  }

  /** Collects settings. If an option is set twice, the later value is used. */
  public static final class Builder {
    private final Configuration values = new Configuration();
    private final Map<String, Rule> sharedRules = new TreeMap<>();

    private Builder() {}

    /**
     * Copies every one of the {@link LookbackOptions} that is set in the configuration.
     *
     * @throws IllegalConfigurationException if a value cannot be read
     */
    public Builder configure(ReadableConfig configuration) {
      LookbackOptions.all().forEach(option -> copy(option, configuration));
      return this;
    }

    /** Sets {@link LookbackOptions#WINDOW}. */
    public Builder window(MemorySize value) {
      return set(LookbackOptions.WINDOW, value);
    }

    /** Sets {@link LookbackOptions#DELAY}. */
    public Builder delay(MemorySize value) {
      return set(LookbackOptions.DELAY, value);
    }

    /** Sets {@link LookbackOptions#DELAY_TIMEOUT}. */
    public Builder delayTimeout(Duration value) {
      return set(LookbackOptions.DELAY_TIMEOUT, value);
    }

    /** Sets {@link LookbackOptions#FRAMING}. */
    public Builder framing(Framing value) {
      return set(LookbackOptions.FRAMING, value);
    }

    /** Sets {@link LookbackOptions#ORDER}. */
    public Builder order(Order value) {
      return set(LookbackOptions.ORDER, value);
    }

    /** Sets {@link LookbackOptions#MAX_OUT_OF_ORDERNESS}. */
    public Builder maxOutOfOrderness(Duration value) {
      return set(LookbackOptions.MAX_OUT_OF_ORDERNESS, value);
    }

    /** Sets {@link LookbackOptions#QUIET_AFTER}. */
    public Builder quietAfter(Duration value) {
      return set(LookbackOptions.QUIET_AFTER, value);
    }

    /** Sets {@link LookbackOptions#IDLE_TIMEOUT}. */
    public Builder idleTimeout(Duration value) {
      return set(LookbackOptions.IDLE_TIMEOUT, value);
    }

    /** Sets {@link LookbackOptions#INDEX_LAYOUT}. */
    public Builder indexLayout(IndexLayout value) {
      return set(LookbackOptions.INDEX_LAYOUT, value);
    }

    /** Sets {@link LookbackOptions#INDEX_POLICY}. */
    public Builder indexPolicy(IndexPolicy value) {
      return set(LookbackOptions.INDEX_POLICY, value);
    }

    /** Sets {@link LookbackOptions#INDEX_MEMORY}. */
    public Builder indexMemory(MemorySize value) {
      return set(LookbackOptions.INDEX_MEMORY, value);
    }

    /** Sets {@link LookbackOptions#INDEX_CHUNK}. */
    public Builder indexChunk(MemorySize value) {
      return set(LookbackOptions.INDEX_CHUNK, value);
    }

    /** Sets {@link LookbackOptions#SLICE_WORK}. */
    public Builder sliceWork(long value) {
      return set(LookbackOptions.SLICE_WORK, value);
    }

    /** Sets {@link LookbackOptions#MAX_RULE_WORK}. */
    public Builder maxRuleWork(int value) {
      return set(LookbackOptions.MAX_RULE_WORK, value);
    }

    /** Sets {@link LookbackOptions#MAX_RECORD}. */
    public Builder maxRecord(MemorySize value) {
      return set(LookbackOptions.MAX_RECORD, value);
    }

    /** Sets {@link LookbackOptions#MAX_COMMAND}. */
    public Builder maxCommand(MemorySize value) {
      return set(LookbackOptions.MAX_COMMAND, value);
    }

    /** Sets {@link LookbackOptions#MAX_WINDOW}. */
    public Builder maxWindow(MemorySize value) {
      return set(LookbackOptions.MAX_WINDOW, value);
    }

    /** Sets {@link LookbackOptions#MAX_RULES}. */
    public Builder maxRules(int value) {
      return set(LookbackOptions.MAX_RULES, value);
    }

    /** Sets {@link LookbackOptions#MAX_RULE_MEMORY}. */
    public Builder maxRuleMemory(MemorySize value) {
      return set(LookbackOptions.MAX_RULE_MEMORY, value);
    }

    /** Sets {@link LookbackOptions#MAX_GROUPS}. */
    public Builder maxGroups(int value) {
      return set(LookbackOptions.MAX_GROUPS, value);
    }

    /** Sets {@link LookbackOptions#QUERY_BUDGET}. */
    public Builder queryBudget(long value) {
      return set(LookbackOptions.QUERY_BUDGET, value);
    }

    /**
     * Adds rules, by id, that apply to every key. If a key has its own rule with the same id, that
     * one runs instead of the shared one.
     */
    public Builder sharedRules(Map<String, Rule> rules) {
      sharedRules.putAll(rules);
      return this;
    }

    /**
     * Validates the settings and returns them.
     *
     * @throws IllegalConfigurationException naming the setting or shared rule that is wrong
     */
    public LookbackSettings build() {
      return new LookbackSettings(values, sharedRules);
    }

    private <T> Builder set(ConfigOption<T> option, T value) {
      values.set(option, Objects.requireNonNull(value, option.key()));
      return this;
    }

    private <T> void copy(ConfigOption<T> option, ReadableConfig from) {
      try {
        from.getOptional(option).ifPresent(value -> set(option, value));
      } catch (IllegalArgumentException e) {
        Throwable cause = e.getCause() == null ? e : e.getCause();
        throw new IllegalConfigurationException(option.key() + ": " + cause.getMessage(), e);
      }
    }
  }
}
