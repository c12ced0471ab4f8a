package dev.lookback.jobs.time;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.jobs.Mangler;
import dev.lookback.jobs.input.BadInputException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogClockTest {
  private static final Instant NOW = Instant.parse("2025-06-15T12:00:00Z");

  private final List<String> messages = new ArrayList<>();
  private String pattern;
  private Integer year;
  private ZoneId zone = ZoneOffset.UTC;

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '`',
      textBlock =
          """
          2025-04-17T08:05:09.120Z started                             ¦ .120 ¦ ISO-8601
          [2025-04-17 08:05:09,120] INFO since 2019-01-01 00:00:00     ¦ .120 ¦ ISO-8601
          2025-04-17 10:05:09 CEST [1]: LOG                            ¦      ¦ ISO-8601
          2025-04-17 01:05:09.120999 -0700 PDT m=+0.1 up               ¦ .120 ¦ ISO-8601
          2025-04-17T09:05:09.120+0100: 0.488: GC                      ¦ .120 ¦ ISO-8601
          <34>1 2025-04-17T08:05:09Z host app                          ¦      ¦ ISO-8601
          WARN  [main] 2025-04-17 08:05:09,120 Gossiper.java           ¦ .120 ¦ ISO-8601
          web-1  | 2025-04-17 08:05:09 ready                           ¦      ¦ ISO-8601
          `\033[2m2025-04-17 08:05:09\033[0m INFO`                       ¦      ¦ ISO-8601
          level=info msg="at 2019-01-01 00:00:00" ts=2025-04-17T08:05:09Z ¦   ¦ ISO-8601
          [main] 2025-04-17 08:05:09 job date=2019-01-01T00:00:00Z     ¦      ¦ ISO-8601
          2025-04-16 11:05:09 p.m. UTC-9 a                             ¦      ¦ ISO-8601
          2025-04-17 13:35:09 GMT+5:30 a                               ¦      ¦ ISO-8601
          [17-Apr-2025 10:05:09 Europe/Berlin] PHP Warning             ¦      ¦ day month year
          Apr 17 08:05:09 2001:db8::1 sshd[1]: hello                   ¦      ¦ syslog
          {"created_at":"2019-01-01T00:00Z","log_ts":1744877109}       ¦      ¦ field "log_ts"
          {"when":"2025-04-17T08:05:09Z"}                              ¦      ¦ no usual field
          2025/04/17 08:05:09 [error] 7#7: open() failed               ¦      ¦ nginx
          Apr 17 08:05:09 WEST sshd[1]: hello                          ¦      ¦ syslog
          <13>Apr 17 2025 08:05:09 fw %ASA-4                           ¦      ¦ syslog with a year
          2025 Apr 17 08:05:09 switch                                  ¦      ¦ syslog with a year
          Apr 17, 2025 8:05:09\u202fAM org.acme.Main                   ¦      ¦ month day year
          ::1 - - [17/Apr/2025:03:05:09 -0500] "GET /2019-01-01T00:00" ¦      ¦ access log
          [Thu Apr 17 08:05:09.120345 2025] [core:error]               ¦ .120 ¦ error log
          Thu, 17 Apr 2025 08:05:09 GMT express deprecated             ¦      ¦ HTTP date
          17-Apr-2025 08:05:09.120 INFO [main]                         ¦ .120 ¦ day month year
          E0417 08:05:09.120345       1 reflector.go:1]                ¦ .120 ¦ klog
          17.04.2025 08:05:09 Dienst                                   ¦      ¦ day.month.year
          17/04/2025 08:05:09 up                                       ¦      ¦ day/month/year
          4/17/2025 8:05:09 AM up                                      ¦      ¦ month/day/year
          1744877109.120 5 TCP_MISS                                    ¦ .120 ¦ epoch seconds
          type=USER msg=audit(1744877109.120:7): pid=1                 ¦ .120 ¦ epoch seconds
          {"log":"2019-01-01 00:00:00 x","time":"2025-04-17T08:05:09Z"} ¦     ¦ field "time"
          {"time":0.25,"created":"03/04/25 10:00","@timestamp":1744877109} ¦  ¦ seconds in the JSON field "@timestamp"
          {"timeMillis":1744877109120}                                 ¦ .120 ¦ epoch milliseconds
          {"__REALTIME_TIMESTAMP":"1744877109120345"}                  ¦ .120 ¦ epoch microseconds
          {"ts":1744877109120345678,"msg":"cut sho                     ¦ .120 ¦ epoch nanoseconds
          {"t":{"$date":"2025-04-17T08:05:09.120+00:00"}}              ¦ .120 ¦ field "t"
          {"instant":{"epochSecond":1744877109,"nanoOfSecond":120000000}} ¦ .120 ¦ field "instant"
          {"date":"2025-04-17","time":"08:05:09"}                      ¦      ¦ field "date"
          """)
  void findsTheLinesOwnTimeAndNamesItsForm(String line, String fraction, String form) {
    assertThat(times(line))
        .containsExactly("2025-04-17T08:05:09" + (fraction == null ? "" : fraction) + "Z");
    assertThat(messages).singleElement().asString().contains(form);
  }

  @Test
  void aLineWithoutATimeTakesItsNeighboursWhateverItQuotes() {
    assertThat(
            times(
                "Server VM, built on Oct 27 2016 14:16:18",
                "2025-04-17 08:00:00 one",
                "Caused by: expired at 2019-01-01 00:00:00",
                "1500000000 rows",
                "Apr 17 08:00:01 host: another program"))
        .containsExactly(
            "2025-04-17T08:00:00Z",
            "2025-04-17T08:00:00Z",
            "2025-04-17T08:00:00Z",
            "2025-04-17T08:00:00Z",
            "2025-04-17T08:00:01Z");
  }

  @Test
  void theYearIsTheLatestThatIsNotInTheFuture() {
    assertThat(times("Jun 15 11:00:00 h")).containsExactly("2025-06-15T11:00:00Z");
    assertThat(times("Jun 17 11:00:00 h")).containsExactly("2024-06-17T11:00:00Z");
    assertThat(times("Feb 29 11:00:00 h")).containsExactly("2024-02-29T11:00:00Z");
  }

  @Test
  void newYearIsNoticedAlsoWithALateLine() {
    year = 2019;

    assertThat(
            times(
                "Dec 31 23:59:58 h",
                "Jan  1 00:00:01 h",
                "Dec 31 23:59:59 h",
                "Feb 29 00:00:00 h",
                "Nov  1 00:00:00 h"))
        .containsExactly(
            "2019-12-31T23:59:58Z",
            "2020-01-01T00:00:01Z",
            "2019-12-31T23:59:59Z",
            "2020-02-29T00:00:00Z",
            "2020-11-01T00:00:00Z");
  }

  @Test
  void theHourThatComesTwiceIsReadInOrder() {
    zone = ZoneId.of("Europe/Berlin");

    assertThat(times("2024-10-27 02:59:00 a", "2024-10-27 02:01:00 b", "2024-10-27 02:59:00 c"))
        .containsExactly("2024-10-27T00:59:00Z", "2024-10-27T01:01:00Z", "2024-10-27T01:59:00Z");
  }

  @Test
  void whatMayMakeATimeWrongIsSaid() {
    times("2025-04-17 08:00:00 CST a", "2025-04-31 08:00:00 CST b", "2025-04-17 07:00:00 CST c");

    assertThat(String.join("\n", messages))
        .contains(
            "log:2: takes the time of the line before",
            "log:3: time goes back",
            "in 1 more it cannot be read",
            "CST has several meanings");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "03/04/25 10:00:00 a",
        "[03/04/2025 10:00:00] a",
        "25-03-14 10:00 a",
        "app: 3/4/25 1:00 PM",
        "{\"time\":\"03/04/25 10:00:00\"}"
      })
  void anAmbiguousFormIsRefusedAndTheFlagNamed(String line) {
    assertThatThrownBy(() -> times(line))
        .hasMessageContaining("ambiguous")
        .hasMessageContaining("--time-format");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          dd/MM/yy HH:mm:ss | app 03/04/25 10:00:00 a   | 2025-04-03T10:00:00Z
          dd/MM/yy HH:mm:ss | 03/04/99 10:00:00 a       | 1999-04-03T10:00:00Z
          yyMMdd HHmmss     | 250403 100000 148 INFO    | 2025-04-03T10:00:00Z
          MMM d HH:mm X     | Apr  3 12:00 +02 a        | 2025-04-03T10:00:00Z
          M/d/yy h:mm a     | {"ts":"4/3/25 10:00 pm"}  | 2025-04-03T22:00:00Z
          """)
  void aPatternSaysWhatTheFormIs(String given, String line, String expected) {
    pattern = given;

    assertThat(times(line)).containsExactly(expected);
  }

  @ParameterizedTest
  @CsvSource({"31/02/25 09:30 a, no such day", "01/02/25 09:30 PM a, PM follows"})
  void aPatternDoesNotBendATimeToFit(String line, String reason) {
    pattern = "dd/MM/yy HH:mm";
    assertThatThrownBy(() -> times(line)).hasMessageContaining(reason);
  }

  @Test
  void aLogInWhichMostLinesLackATimeGetsAWarningUnlessTheyAreIndented() {
    times("2025-04-17 08:00:00 trace", "  at one", "  at two");
    assertThat(messages).hasSize(1);
    times("2025-04-17 08:00:00 banner", "09:00:00.123 one", "10:00:00.123 two");
    assertThat(messages).last().asString().contains("warning: 2 lines", "--time-format");
  }

  @Test
  void mereTimesOfDayGoOnAtMidnight() {
    pattern = "HH:mm:ss";

    assertThat(times("23:59:59 a", "00:00:01 b"))
        .containsExactly("2025-01-01T23:59:59Z", "2025-01-02T00:00:01Z");
  }

  @ParameterizedTest
  @CsvSource({
    "%d/%m/%y, strftime",
    "YYYY-MM-dd, year of the week",
    "dd/MM hh:mm, AM or PM",
    "yyyy-mm-dd, the month",
    "dd/MM HH:MM, the minute",
    "yyyy-MM-DD, day of the year",
    "bad, cannot be used"
  })
  void aPatternThatWouldMisreadIsRefused(String given, String reason) {
    assertThatThrownBy(() -> new TimeOptions(given, null, zone, NOW))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void mangledLinesGetATimeOrAMessage() {
    Random random = new Random(8);
    List<String> good =
        List.of(
            "2025-04-17T08:05:09.120+02:00 a",
            "Thu Apr 17 08:05:09 CEST 2025 a",
            "{\"ts\":1744877109.5e0}",
            "1744877109 a");
    int timed = 0;
    for (int round = 0; round < 3000; round++) {
      byte[] line = Mangler.mangle(good.get(round % good.size()).getBytes(UTF_8), random);
      try {
        timed +=
            LogClock.forLog(
                        "log", List.of(line), new TimeOptions(null, null, zone, NOW), messages::add)
                    == null
                ? 0
                : 1;
      } catch (BadInputException e) {
        assertThat(e).hasMessageStartingWith("log: ");
      }
    }
    assertThat(timed).isBetween(100, 2500);
  }

  private List<String> times(String... lines) {
    List<byte[]> log = Stream.of(lines).map(line -> line.getBytes(UTF_8)).toList();
    LogClock clock =
        LogClock.forLog("log", log, new TimeOptions(pattern, year, zone, NOW), messages::add);
    List<String> times = new ArrayList<>();
    log.forEach(
        line -> times.add(Instant.ofEpochMilli(clock.timeOf(line, times.size() + 1)).toString()));
    clock.report();
    return times;
  }
}
