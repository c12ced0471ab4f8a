package dev.lookback.jobs.time;

import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads the zone that follows a time: an offset, a region, or an abbreviation such as CEST. */
final class ZoneNames {
  /** The abbreviations, each with the offsets that it stands for, the usual one first. */
  private static final Map<String, List<ZoneOffset>> ABBREVIATIONS =
      table(
          """
          UT +00, WET +00, WEST +01, BST +01 +06, CET +01, CEST +02, MEZ +01, MESZ +02, EET +02,
          EEST +03, MSK +03, WAT +01, CAT +02, SAST +02, EAT +03, PKT +05, WIB +07, ICT +07, HKT +08,
          SGT +08, JST +09, KST +09, AWST +08, ACST +0930, ACDT +1030, AEST +10, AEDT +11, NZST +12,
          NZDT +13, BRT -03, NST -0330, NDT -0230, ADT -03, EST -05, EDT -04, CDT -05 -04, MST -07,
          MDT -06, PST -08 +08, PDT -07, AKST -09, AKDT -08, HST -10,
          CST -06 +08 -05, IST +0530 +01 +02, AST -04 +03""");

  /** The abbreviations of which no meaning is the usual one. */
  private static final Set<String> AMBIGUOUS = Set.of("CST", "IST", "AST");

  /** Matches a zone. It has no capturing group. */
  static final String REGEX =
      "(?:(?i:UTC|GMT)?[-+](?:0\\d|1[0-8])(?::?[0-5]\\d){0,2}|(?i:UTC|GMT)[-+]\\d(?::[0-5]\\d)?|(?i:Z|UTC|GMT)|"
          + "(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)(?:/[A-Z][A-Za-z_-]++){1,2}|"
          + String.join("|", ABBREVIATIONS.keySet())
          + ")(?![\\w=-])";

  private ZoneNames() {}

  /**
   * Returns the zone of a time, or null if its abbreviation is ambiguous.
   *
   * @param home the user's own zone, which decides between the meanings of an abbreviation
   * @throws DateTimeException if there is no such zone
   */
  static @Nullable ZoneId resolve(String name, LocalDateTime time, ZoneId home) {
    List<ZoneOffset> meanings = ABBREVIATIONS.get(name);
    if (meanings == null) {
      return ZoneId.of(
          name.contains("/")
              ? name
              : name.toUpperCase(Locale.ROOT).replaceFirst("(?<=[-+])(?=\\d:)", "0"));
    }
    if (meanings.size() > 1) {
      for (ZoneOffset offset : home.getRules().getValidOffsets(time)) {
        if (meanings.contains(offset)) {
          return offset;
        }
      }
    }
    return AMBIGUOUS.contains(name) ? null : meanings.get(0);
  }

  private static Map<String, List<ZoneOffset>> table(String rows) {
    Map<String, List<ZoneOffset>> table = new TreeMap<>();
    for (String row : rows.split(",\\s+", -1)) {
      List<String> words = List.of(row.split(" ", -1));
      table.put(words.get(0), words.stream().skip(1).map(ZoneOffset::of).toList());
    }
    return table;
  }
}
