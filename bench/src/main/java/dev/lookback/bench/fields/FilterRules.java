package dev.lookback.bench.fields;

import static dev.lookback.event.Filter.field;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.bench.operator.AlertPatterns;
import dev.lookback.event.Filter;
import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Compares a job under 1,000 rules with filters with one under the first of them. Each record is a
 * JSON object that describes a request, with a line of the corpus as its message.
 */
public final class FilterRules implements Experiment {
  private static final int RULES = 1000;
  private static final int SERVICES = 250;
  private static final int TENANTS = 8;
  private static final int DIFFERENT_RECORDS = 200_000;
  private static final int RECORDS_PER_ROUND = 1_000_000;
  private static final int ROUNDS = 3;

  private record Event(
      String level,
      String service,
      int status,
      String path,
      int millis,
      String user,
      String message) {
    byte[] json(ObjectMapper mapper) throws IOException {
      ObjectNode json = mapper.createObjectNode().put("level", level).put("service", service);
      json.putObject("http").put("status", status).put("path", path);
      return mapper.writeValueAsBytes(
          json.put("millis", millis).put("user", user).put("msg", message));
    }
  }

  /** A rule's filter, and the same test in Java, which checks the number of alerts. */
  private record Checked(Filter filter, Predicate<Event> holds) {}

  @Override
  public void measure(Run run) throws Exception {
    LogCorpus.Lines lines = LogCorpus.load(run.data()).linesFrom(0);
    Random random = new Random(1);
    List<Event> events =
        Stream.generate(() -> event(random, lines)).limit(DIFFERENT_RECORDS).toList();
    ObjectMapper mapper = new ObjectMapper();
    List<byte[]> records = new ArrayList<>();
    for (Event event : events) {
      records.add(event.json(mapper));
    }
    List<String> messages =
        AlertPatterns.load(run.data()).lines().stream().filter(line -> line.length() >= 8).toList();
    List<Checked> rules =
        IntStream.range(0, RULES).mapToObj(number -> rule(number, messages)).toList();

    double one = recordsPerSecond(rules.subList(0, 1), events, records);
    double all = recordsPerSecond(rules, events, records);
    run.detail("under one rule", one, "records/s");
    run.detail("under " + RULES, all, "records/s");
    run.figure("filter_rules_vs_one", all / one);
  }

  private static Event event(Random random, LogCorpus.Lines lines) {
    boolean fails = random.nextInt(200) == 0;
    int service = random.nextInt(SERVICES);
    return new Event(
        fails ? "error" : "info",
        "service-" + service,
        fails ? 503 : 200,
        "/api/v" + random.nextInt(4 * SERVICES) + "/items/" + random.nextInt(100_000),
        (int) (100 * random.nextExponential()),
        "user-" + random.nextInt(100_000),
        new String(lines.next(), UTF_8));
  }

  /** There are four kinds. Every service has a rule, so every record has to be parsed. */
  private static Checked rule(int number, List<String> messages) {
    int each = number / 4;
    String service = "service-" + each;
    String path = "/api/v" + each + "/";
    String user = "user-" + (10_000 + 311 * each);
    String message = messages.get(each * messages.size() / SERVICES);
    return switch (number % 4) {
      case 0 ->
          new Checked(
              Filter.and(field("service").equalTo(service), field("http.status").gte(500)),
              event -> event.service.equals(service) && event.status >= 500);
      case 1 ->
          new Checked(
              Filter.and(field("http.path").startsWith(path), field("millis").gt(600)),
              event -> event.path.startsWith(path) && event.millis > 600);
      case 2 -> new Checked(field("user").equalTo(user), event -> event.user.equals(user));
      default ->
          new Checked(
              Filter.and(field("level").equalTo("error"), field("msg").contains(message)),
              event -> event.level.equals("error") && event.message.contains(message));
    };
  }

  /** Returns the median of the rounds after the first. */
  private static double recordsPerSecond(
      List<Checked> rules, List<Event> events, List<byte[]> records) throws Exception {
    Map<String, Rule> shared = new TreeMap<>();
    rules.forEach(rule -> shared.put("rule-" + shared.size(), Rule.of(Match.filter(rule.filter))));
    long alertsPerPass =
        rules.stream().mapToLong(rule -> events.stream().filter(rule.holds).count()).sum();
    double[] seconds = new double[1 + ROUNDS];
    try (FedJob job = FedJob.lookback(LookbackSettings.builder().sharedRules(shared))) {
      for (int round = 0; round <= ROUNDS; round++) {
        seconds[round] =
            job.feed(
                RECORDS_PER_ROUND,
                number ->
                    new TextRecord<>(
                        "tenant-" + number % TENANTS,
                        number,
                        records.get((int) (number % DIFFERENT_RECORDS))));
      }
      job.checkAlerts(alertsPerPass * (1 + ROUNDS) * RECORDS_PER_ROUND / DIFFERENT_RECORDS);
    }
    return RECORDS_PER_ROUND / Arrays.stream(seconds).skip(1).sorted().toArray()[ROUNDS / 2];
  }
}
