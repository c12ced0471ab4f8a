package dev.lookback.bench.fields;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongFunction;

/**
 * Compares a grouped threshold over a million addresses with the same over ten. Every record is a
 * failed login, a millisecond after the one before, and no group is spent before the run ends.
 */
public final class ManyGroups implements Experiment {
  private static final int MANY = 1_000_000;
  private static final int MEASURED = 1_500_000;
  private static final int THRESHOLD = 5;
  private static final Duration COOLDOWN = Duration.ofMinutes(10);

  private record Kind(String name, String line, Match match) {}

  private static final List<Kind> KINDS =
      List.of(
          new Kind(
              "sshd",
              "Mar  3 09:01:04 gate sshd[4211]: Failed password for root from @ port 52144 ssh2",
              Match.regex("Failed password for .* from (?P<ip>\\S+)")),
          new Kind(
              "json",
              "{\"level\":\"warn\",\"event\":\"login_failed\",\"user\":\"root\",\"ip\":\"@\",\"port\":52144}",
              Match.pattern("login_failed")));

  @Override
  public void measure(Run run) throws Exception {
    for (Kind kind : KINDS) {
      double few = recordsPerSecond(kind, 10);
      double many = recordsPerSecond(kind, MANY);
      run.detail(kind.name + ", ten addresses", few, "records/s");
      run.detail(kind.name + ", a million", many, "records/s");
      run.figure("million_groups_vs_ten_" + kind.name, many / few);
    }
  }

  private static double recordsPerSecond(Kind kind, int addresses) throws Exception {
    Rule rule =
        Rule.of(kind.match)
            .withGroupBy("ip")
            .withThreshold(THRESHOLD)
            .withWithin(Duration.ofHours(1))
            .withCooldown(COOLDOWN);
    LongFunction<TextRecord<String>> records =
        number -> {
          int address = addressOf(number, addresses);
          return TextRecord.of(
              "acme",
              number,
              kind.line.replace(
                  "@",
                  "10." + (address >> 16) + "." + (address >> 8 & 255) + "." + (address & 255)));
        };
    try (FedJob job =
        FedJob.lookback(
            LookbackSettings.builder().maxGroups(MANY).sharedRules(Map.of("brute-force", rule)))) {
      job.feed(MANY, records);
      double seconds = job.feed(MEASURED, records);
      job.checkAlerts(alertsByScan(addresses));
      return MEASURED / seconds;
    }
  }

  /**
   * The first million records, which are not timed, have each address in turn. The others draw one
   * at random.
   */
  private static int addressOf(long number, int addresses) {
    return number < MANY
        ? (int) (number % addresses)
        : new SplittableRandom(number).nextInt(addresses);
  }

  private static long alertsByScan(int addresses) {
    int[] matches = new int[addresses];
    long[] quietUntil = new long[addresses];
    long alerts = 0;
    for (long time = 0; time < MANY + MEASURED; time++) {
      int address = addressOf(time, addresses);
      if (++matches[address] % THRESHOLD == 0 && time >= quietUntil[address]) {
        quietUntil[address] = time + COOLDOWN.toMillis();
        alerts++;
      }
    }
    return alerts;
  }
}
