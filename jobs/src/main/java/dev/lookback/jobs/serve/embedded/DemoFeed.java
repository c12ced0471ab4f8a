package dev.lookback.jobs.serve.embedded;

import dev.lookback.event.TextRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * Makes up the logs of three tenants: an hour of past with two incidents, and then lines as time
 * goes on. All addresses are from the ranges that are reserved for documentation.
 */
public final class DemoFeed implements Feed {
  private static final List<String> TENANTS = List.of("acme", "globex", "initech");
  private static final List<String> USERS = List.of("ada", "grace", "linus", "deploy", "ken");
  private static final List<String> GUESSES =
      List.of("root", "admin", "oracle", "test", "ubuntu", "postgres");
  private static final List<String> PATHS =
      List.of("/", "/cart", "/checkout", "/search", "/api/orders", "/login");
  private static final int PAST_SECONDS = 3600;

  /** Another tenant is attacked this often, so that a new rule also fires live. */
  private static final int ATTACK_PERIOD_SECONDS = 120;

  private final Random random = new Random(7);
  private final long start = System.currentTimeMillis() / 1000 * 1000;

  /** Counts from the start, so it is negative in the past. */
  private long second = -PAST_SECONDS;

  @Override
  public boolean hasMore() {
    return false;
  }

  @Override
  public Duration disorder() {
    return Duration.ZERO;
  }

  @Override
  public List<TextRecord<String>> poll() {
    long now = System.currentTimeMillis();
    List<TextRecord<String>> records = new ArrayList<>();
    for (; start + second * 1000 <= now; second++) {
      for (String tenant : TENANTS) {
        long time = start + second * 1000;
        linesOf(tenant).forEach(line -> records.add(TextRecord.of(tenant, time, line)));
      }
    }
    return records;
  }

  private List<String> linesOf(String tenant) {
    List<String> lines = new ArrayList<>();
    if (random.nextInt(3) <= 2 - TENANTS.indexOf(tenant)) {
      lines.add(request(pick(PATHS), random.nextInt(40) == 0 ? 404 : 200, 8 + random.nextInt(120)));
    }
    if (random.nextInt(25) == 0) {
      lines.add(
          login(
              random.nextInt(8) == 0 ? "Failed password" : "Accepted publickey",
              pick(USERS),
              client()));
    }
    boolean isFirstAttack = second >= -1500 && second < -1380;
    boolean isLaterAttack =
        second > 0 && second % ATTACK_PERIOD_SECONDS >= ATTACK_PERIOD_SECONDS - 8;
    if ((tenant.equals("acme") && isFirstAttack) || (tenant.equals("initech") && isLaterAttack)) {
      lines.add(
          login("Failed password", pick(GUESSES), isFirstAttack ? "203.0.113.7" : "203.0.113.66"));
    }
    if (tenant.equals("globex") && second >= -720 && second < -540) {
      lines.add(
          "level=error service=orders msg=\"connection refused\" upstream=db-"
              + (1 + random.nextInt(2)));
      lines.add(request("/checkout", 503, 3000 + random.nextInt(50)));
    }
    return lines;
  }

  private String request(String path, int status, int millis) {
    return String.format(
        Locale.ROOT,
        "level=%s service=web method=GET path=%s status=%d ms=%d ip=%s",
        status < 500 ? "info" : "error",
        path,
        status,
        millis,
        client());
  }

  private static String login(String outcome, String user, String address) {
    return "level=%s service=sshd msg=\"%s\" user=%s ip=%s"
        .formatted(outcome.startsWith("Failed") ? "warn" : "info", outcome, user, address);
  }

  private String client() {
    return "198.51.100." + (1 + random.nextInt(40));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
