package dev.lookback.jobs.time;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The spellings of a time that are read without being told. In each template, a word in braces
 * stands for a piece that {@link #expand} fills in. Where two forms match, the earlier one holds.
 */
@SuppressWarnings("ImmutableEnumChecker") // The map is never changed.
enum TimeForm {
  ISO(
      "ISO-8601",
      "(?<y>\\d{4})(?<dash>-?)(?<mo>\\d\\d)\\k<dash>(?<d>\\d\\d)(?:[Tt](?=\\d\\d:?\\d\\d)|{gap}(?=\\d\\d?:))"
          + "(?<h>\\d\\d?):?(?<mi>\\d\\d)(?::?(?<s>\\d\\d){fraction})?{half}{zone}"),
  YEAR_FIRST(
      "year/month/day, as nginx and Go write",
      "(?<y>\\d{4})(?<mark>[-/.])(?<mo>\\d\\d?)\\k<mark>(?<d>\\d\\d?)(?:T|{gap}){clock}{zone}"),
  ACCESS_LOG("Apache's access log", "(?<d>\\d\\d?)/{month}/(?<y>\\d{4}){gap}{clock}{zone}"),
  HTTP_DATE(
      "day month year, as in an HTTP date",
      "{weekday}(?<d>\\d\\d?)[ -]{month}[ -](?<y>\\d{4}|\\d\\d){gap}{clock}{zone}"),
  CTIME(
      "ctime, as in Apache's error log",
      "{weekday}{month} {1,2}(?<d>\\d\\d?) {clock}{zone} (?<y>(?:19|20)\\d\\d)(?![\\w.-]|:[\\w:])"),
  MONTH_FIRST(
      "month day year, as syslog with a year",
      "{weekday}{month} {1,2}(?<d>\\d\\d?),? (?<y>\\d{4})(?: at |{gap}){clock}{zone}"),
  YEAR_MONTH_NAME(
      "year month day, as syslog with a year",
      "(?<y>\\d{4})[ /-]{month}[ /-]{1,2}(?<d>\\d\\d?){gap}{clock}{zone}"),
  SYSLOG("syslog", "{weekday}{month} {1,2}(?<d>\\d\\d?) {1,2}{clock}"),
  KLOG("klog", "[IWEFD](?<y>20\\d\\d)?(?<mo>[01]\\d)(?<d>[0-3]\\d) {clock}"),
  DOTTED("day.month.year", "(?<d>\\d\\d?)\\.(?<mo>\\d\\d?)\\.(?<y>\\d{4}){gap}{clock}{zone}"),

  /** Matches what could be the next two, and more. It cannot be read. */
  AMBIGUOUS(
      "ambiguous", "\\d\\d?(?<mark>[-/.])\\d\\d?\\k<mark>(?:\\d{4}|\\d\\d)(?:T|{gap}){clock}"),
  DAY_MONTH(
      "day/month/year", "(?<d>\\d\\d?)[-/](?<mo>\\d\\d?)[-/](?<y>\\d{4})(?:T|{gap}){clock}{zone}"),
  MONTH_DAY(
      "month/day/year", "(?<mo>\\d\\d?)[-/](?<d>\\d\\d?)[-/](?<y>\\d{4})(?:T|{gap}){clock}{zone}"),

  /** Ten digits for the seconds, and perhaps three, six or nine more. */
  EPOCH("epoch", "[12]\\d{9}(?:\\d{3}){0,3}(?:\\.\\d{1,9})?(?![\\w.-])");

  /** The forms that mean one thing wherever they stand. */
  static final List<TimeForm> CERTAIN = List.copyOf(EnumSet.range(ISO, DOTTED));

  private static final String MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec";

  /** A two-digit year from this one on is in the last century. */
  static final int PIVOT_YEAR = 70;

  /** The parts of a time. Each is the regex's group with the same name in lower case. */
  private enum Part {
    Y,
    MO,
    D,
    H,
    MI,
    S,
    F,
    HALF,
    Z
  }

  final String description;
  final Pattern pattern;

  /** The number of each part's group, or 0 if the form lacks it. */
  private final Map<Part, Integer> groups = new EnumMap<>(Part.class);

  TimeForm(String description, String template) {
    this.description = description;
    String regex = expand(template);
    pattern = Pattern.compile("(?<![0-9A-Za-z])" + regex);
    List<String> names =
        Pattern.compile("\\(\\?<(\\w+)>")
            .matcher(regex)
            .results()
            .map(name -> name.group(1))
            .toList();
    for (Part part : Part.values()) {
      groups.put(part, names.indexOf(part.name().toLowerCase(Locale.ROOT)) + 1);
    }
  }

  private static String expand(String template) {
    return template
        .replace("{clock}", "(?<h>\\d\\d?):(?<mi>\\d\\d)(?::(?<s>\\d\\d){fraction})?(?!\\d){half}")
        .replace("{fraction}", "(?:(?:[.,]|:(?=\\d{3}\\b))(?<f>\\d++))?")
        .replace("{half}", "(?: ?(?<half>[AP]M|[ap]m|[AP]\\.M\\.|[ap]\\.m\\.)(?![\\w=.-]))?")
        .replace("{zone}", "(?: ?(?<z>" + ZoneNames.REGEX + "))?")
        .replace("{gap}", "(?: - |,? {1,2}|[\\t_:-])")
        .replace("{weekday}", "(?:(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?")
        .replace("{month}", "(?<mo>(?i:" + MONTHS.replace(' ', '|') + "))[a-z]{0,6}+\\.?");
  }

  /**
   * Returns the time that this form's pattern has matched. A leap second is read as the second
   * before it, and what is finer than a millisecond is dropped.
   *
   * @throws DateTimeException if there is no such time, or the form is {@link #AMBIGUOUS}
   */
  WrittenTime read(Matcher match) {
    if (this == AMBIGUOUS) {
      throw new DateTimeException("in such a date the day and the month may stand in either order");
    }
    if (this == EPOCH) {
      return requireNonNull(WrittenTime.ofEpoch(new BigDecimal(match.group())));
    }
    String year = text(match, Part.Y);
    String fraction = text(match, Part.F);
    int second = number(match, Part.S);
    return new WrittenTime(
        description,
        LocalDateTime.of(
            year == null ? WrittenTime.FILLER.getYear() : fullYear(year),
            month(requireNonNull(text(match, Part.MO))),
            number(match, Part.D),
            hour(number(match, Part.H), text(match, Part.HALF)),
            number(match, Part.MI),
            second == 60 ? 59 : second,
            fraction == null ? 0 : Integer.parseInt(fraction + "00", 0, 3, 10) * 1_000_000),
        year == null ? WrittenTime.Missing.YEAR : WrittenTime.Missing.NOTHING,
        text(match, Part.Z));
  }

  private static int fullYear(String digits) {
    int year = Integer.parseInt(digits);
    return digits.length() > 2 ? year : year + (year < PIVOT_YEAR ? 2000 : 1900);
  }

  private static int month(String text) {
    return text.length() < 3
        ? Integer.parseInt(text)
        : MONTHS.indexOf(text.toLowerCase(Locale.ROOT)) / 4 + 1;
  }

  private static int hour(int written, @Nullable String half) {
    return half == null || written > 12
        ? written
        : written % 12 + (Character.toLowerCase(half.charAt(0)) == 'p' ? 12 : 0);
  }

  private int number(Matcher match, Part part) {
    String digits = text(match, part);
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  private @Nullable String text(Matcher match, Part part) {
    int group = groups.getOrDefault(part, 0);
    return group == 0 ? null : match.group(group);
  }
}
