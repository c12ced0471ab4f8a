package dev.lookback.jobs.config;

import dev.lookback.LookbackOptions;
import dev.lookback.LookbackSettings;
import dev.lookback.event.Rule;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.json.RulesFile;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.ReadableConfig;

/**
 * The settings that every job has in addition to the operator's, and the methods that build the
 * operator's settings and an event reader from a configuration.
 */
public final class JobOptions {
  public static final ConfigOption<String> RULES_FILE =
      ConfigOptions.key("lookback.rules.file")
          .stringType()
          .noDefaultValue()
          .withDescription("A YAML file of rules that apply to every key.");

  public static final ConfigOption<String> TIME_ZONE =
      ConfigOptions.key("lookback.time-zone")
          .stringType()
          .defaultValue("UTC")
          .withDescription("The zone of timestamps that name none, such as Europe/Berlin.");

  private JobOptions() {}

  /** Returns the operator's options and these. */
  public static List<ConfigOption<?>> all() {
    return Stream.concat(LookbackOptions.all().stream(), Stream.of(RULES_FILE, TIME_ZONE)).toList();
  }

  /** Returns the time zone to assume for a timestamp that does not give one. */
  public static ZoneId zone(ReadableConfig config) {
    String zone = config.get(TIME_ZONE);
    try {
      return ZoneId.of(zone);
    } catch (DateTimeException e) {
      String hint =
          StringUtils.defaultIfEmpty(
              Suggestions.didYouMean(zone, ZoneId.getAvailableZoneIds()),
              "; write a region such as Europe/Berlin, or an offset such as +01:00");
      throw new BadInputException("unknown zone " + Suggestions.quote(zone) + hint)
          .at(TIME_ZONE.key());
    }
  }

  /**
   * Returns the operator's settings, with the rules of the rules file if one is set.
   *
   * @param warnings takes the warnings about that file
   */
  public static LookbackSettings.Builder settings(
      ReadableConfig config, Consumer<String> warnings) {
    LookbackSettings.Builder settings = LookbackSettings.builder().configure(config);
    return config.getOptional(RULES_FILE).isEmpty()
        ? settings
        : settings.sharedRules(rules(config, warnings));
  }

  /** Returns the rules of the rules file, which must be set, in the file's order. */
  public static Map<String, Rule> rules(ReadableConfig config, Consumer<String> warnings) {
    CommandCheck check = new CommandCheck(config);
    return RulesFile.read(
        config.get(RULES_FILE),
        rule -> {
          check.check(rule);
          return check.warnings(rule);
        },
        warnings);
  }

  /** Returns a reader of events with the configured zone and limits. */
  public static EventReader eventReader(ReadableConfig config) {
    return new EventReader(
        zone(config),
        config.get(LookbackOptions.MAX_RECORD),
        config.get(LookbackOptions.MAX_COMMAND));
  }
}
