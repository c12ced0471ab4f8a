package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/**
 * Sends logs, queries and rules for several tenants, and checks the job's results against a plain
 * scan. A command may overtake text or be overtaken by it, so each answer is checked against the
 * window that it names.
 */
final class CheckedWorkload {
  static final int WINDOW = 256 * 1024;

  private static final List<String> TENANTS =
      List.of("acme", "globex", "initech", "umbrella", "hooli");
  private static final int THRESHOLD = 3;

  private final TestTopics topics;
  private final Random random = new Random(5);
  private final Map<String, StringBuilder> streams = new HashMap<>();
  private final Map<String, List<Long>> alarms = new HashMap<>();
  private final Map<String, String> patterns = new HashMap<>();
  private final List<Future<?>> sends = new ArrayList<>();
  private final List<String> badMessages = new ArrayList<>();
  private long lines;
  private long timestamp;

  /** Gives each tenant a rule, and waits until it is in force. */
  CheckedWorkload(TestTopics topics) throws InterruptedException {
    this.topics = topics;
    for (String tenant : TENANTS) {
      streams.put(tenant, new StringBuilder());
      alarms.put(tenant, new ArrayList<>());
      topics.ask(Command.watch(tenant, 0, "alarm", Rule.of("ALARM").withThreshold(THRESHOLD)));
    }
  }

  /** Sends {@code count} lines for each tenant, with queries and bad messages among them. */
  void send(int count) {
    for (int i = 0; i < count; i++) {
      lines++;
      timestamp = Math.max(timestamp, System.currentTimeMillis());
      for (int t = 0; t < TENANTS.size(); t++) {
        String tenant = TENANTS.get(t);
        boolean alarm = random.nextInt(50) == 0;
        String line =
            "%s worker-%d served /orders/%d for user-%d in %d ms"
                .formatted(
                    alarm ? "ALARM" : "INFO",
                    random.nextInt(8),
                    random.nextInt(100_000),
                    random.nextInt(500),
                    random.nextInt(900));
        streams.get(tenant).append(line).append('\n');
        if (alarm) {
          alarms.get(tenant).add(lines);
        }
        // The fourth partition stays idle.
        sends.add(topics.text(t % 3, timestamp, tenant, line));
        if (random.nextInt(400) == 0) {
          sends.add(
              topics.command(
                  null,
                  tenant,
                  "{\"op\":\"query\",\"key\":\"%s\",\"id\":\"%s\",\"pattern\":\"%s\",\"limit\":\"all\"}"
                      .formatted(tenant, newQuery(), patterns.get("q" + patterns.size()))));
        }
      }
      if (lines % 500 == 0) {
        badMessages.add("line " + lines + " has no tenant");
        sends.add(topics.text(0, timestamp, null, badMessages.get(badMessages.size() - 1)));
      }
    }
  }

  /** Waits until the job has read all text, and a checkpoint holds it. */
  void awaitCheckpoint(FlinkRest job) throws Exception {
    awaitText();
    long before = job.checkpoints("completed");
    await().until(() -> job.checkpoints("completed") >= before + 2);
  }

  /**
   * Asserts from the metrics that the job has rebuilt trees from its state, and uses them for
   * queries.
   */
  void assertTreesAreBack(FlinkRest job) throws Exception {
    awaitText();
    Map<String, Long> before = job.metrics();
    await()
        .untilAsserted(
            () -> {
              ask(TENANTS.get(random.nextInt(TENANTS.size())));
              Map<String, Long> now = job.metrics();
              assertThat(now.get("rebuilds")).isPositive();
              assertThat(now.get("bytesSearchedByTrees"))
                  .isGreaterThan(before.getOrDefault("bytesSearchedByTrees", 0L));
            });
  }

  /** Checks all committed results against the plain scan: none may be wrong, lost or repeated. */
  void verify() throws Exception {
    awaitText();
    for (Future<?> send : sends) {
      send.get();
    }
    // A tenant's results are in order, so no duplicate can follow the answer to its last query.
    await()
        .untilAsserted(
            () ->
                assertThat(topics.committed(Answer.class))
                    .extracting(Answer::id)
                    .containsAll(patterns.keySet()));
    for (String tenant : TENANTS) {
      ask(tenant);
    }
    topics.awaitCommitted(Answer.class, patterns.size());
    List<String> answered = new ArrayList<>();
    for (Answer<?> answer : topics.committed(Answer.class)) {
      answered.add(answer.id());
      assertThat(answer.windowStart()).isEqualTo(Math.max(0, answer.windowEnd() - WINDOW));
      assertThat(answer.hits()).extracting(Hit::offset).isEqualTo(scan(answer));
      assertThat(answer.count()).isEqualTo(answer.hits().size());
    }
    assertThat(answered).containsExactlyInAnyOrderElementsOf(patterns.keySet());
    TENANTS.forEach(this::verifyAlerts);
    assertThat(topics.committed(Alert.class)).extracting(Alert::alertId).doesNotHaveDuplicates();
    assertThat(topics.committed(Ack.class)).hasSize(TENANTS.size());
    assertThat(topics.awaitCommitted(Rejection.class, badMessages.size()))
        .extracting(rejection -> rejection.origin().input())
        .containsExactlyInAnyOrderElementsOf(badMessages);
  }

  private void verifyAlerts(String tenant) {
    List<Long> matching = alarms.get(tenant);
    List<List<Long>> alerted = new ArrayList<>();
    for (Alert<?> alert : topics.committed(Alert.class)) {
      if (alert.key().equals(tenant)) {
        alerted.add(alert.hits().stream().map(Hit::recordNumber).toList());
      }
    }
    assertThat(alerted)
        .isNotEmpty()
        .isEqualTo(
            IntStream.range(0, matching.size() / THRESHOLD)
                .mapToObj(i -> matching.subList(i * THRESHOLD, (i + 1) * THRESHOLD))
                .toList());
  }

  private List<Long> scan(Answer<?> answer) {
    String window =
        streams.get(answer.key()).substring((int) answer.windowStart(), (int) answer.windowEnd());
    String pattern = patterns.get(answer.id());
    List<Long> offsets = new ArrayList<>();
    for (int at = window.indexOf(pattern); at >= 0; at = window.indexOf(pattern, at + 1)) {
      offsets.add(answer.windowStart() + at);
    }
    return offsets;
  }

  private void awaitText() {
    topics.flush();
    for (String tenant : TENANTS) {
      await()
          .untilAsserted(
              () -> assertThat(ask(tenant).windowEnd()).isEqualTo(streams.get(tenant).length()));
    }
  }

  private Answer<String> ask(String tenant) throws InterruptedException {
    String id = newQuery();
    Query query = Query.of(patterns.get(id)).withLimit(Query.ALL);
    return (Answer<String>) topics.ask(Command.query(tenant, 0, id, query)).get(0);
  }

  private String newQuery() {
    String id = "q" + (patterns.size() + 1);
    patterns.put(id, "user-" + random.nextInt(500) + " in");
    return id;
  }
}
