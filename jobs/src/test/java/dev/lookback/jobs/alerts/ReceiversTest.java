package dev.lookback.jobs.alerts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.event.Alert;
import dev.lookback.event.Hit;
import dev.lookback.jobs.kafka.TestTopics;
import dev.lookback.jobs.serve.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReceiversTest {
  private static final String LINE = "<!channel> ``` [a](b) & \033[2J";

  private final TestWebhook hook = new TestWebhook();

  ReceiversTest() throws IOException {}

  @AfterEach
  void stop() {
    hook.close();
  }

  @Test
  void aWebhookGetsTheAlertAndATextInWhichNothingIsMarkup() throws Exception {
    new WebhookReceiver(hook.url().replace("//", "//ada:pass@") + "/in?x=1")
        .send(alert(1000, Map.of(), Map.of("ip", "`@all\n")));

    assertThat(hook.latestRequest).isEqualTo("/in?x=1 Basic YWRhOnBhc3M=");
    assertThat(hook.values("record")).containsExactly(LINE);
    assertThat(hook.values("text"))
        .containsExactly(
            "`r` fired for `acme` on `ip=\"ˋ@all\\n\"` at 1970-01-01T00:00:01Z (look-back: before the rule existed)\n```\n&lt;!channel&gt; ˋˋˋ [a](b) &amp; \\x1b[2J\n```");
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, 1000, Long.MAX_VALUE})
  void alertmanagerGetsValidLabelsAndAnAlertThatHasNotEnded(long time) throws Exception {
    new AlertmanagerReceiver(hook.url() + "/am/", Duration.ofMinutes(1))
        .send(
            alert(
                time,
                Map.of("key", "other", "http.status", "a", "1st", "b"),
                Map.of("http.status", "500\033")));

    JsonNode sent = hook.taken.get(0).get(0);
    assertThat(hook.latestRequest).startsWith("/am/api/v2/alerts ");
    assertThat(sent.get("labels").properties())
        .map(Object::toString)
        .containsExactlyInAnyOrder(
            "alertname=\"r\"",
            "key=\"acme\"",
            "lookback=\"true\"",
            "label_key=\"other\"",
            "http_status=\"a\"",
            "label_1st=\"b\"",
            "group_http_status=\"500\\\\x1b\"");
    assertThat(Instant.parse(sent.get("startsAt").asText()))
        .isBetween(Instant.EPOCH, Instant.now());
    assertThat(Instant.parse(sent.get("endsAt").asText())).isAfter(Instant.now());
    assertThat(sent.at("/annotations/lines").asText()).isEqualTo(LINE.replace("\033", "\\x1b"));
  }

  @ParameterizedTest
  @CsvSource({
    "400,true",
    "413,true",
    "422,true",
    "302,false",
    "401,false",
    "404,false",
    "429,false",
    "500,false"
  })
  void onlyAStatusAboutTheAlertItselfIsFinal(int status, boolean isFinal) {
    hook.status = body -> status;

    assertThatThrownBy(() -> new WebhookReceiver(hook.url()).send(alert(0, Map.of(), Map.of())))
        .isInstanceOf(isFinal ? Receiver.RefusedException.class : IOException.class)
        .hasMessage("HTTP " + status);
  }

  @Test
  void anEmbeddedServerFollowsAFileAndDeliversThroughAnOutage(@TempDir Path folder)
      throws Exception {
    Path log =
        Files.writeString(
            folder.resolve("app.log"),
            "2025-03-01T09:00:00Z boom one\n2025-03-01T09:00:01Z boom refused\n");
    Path rules = Files.writeString(folder.resolve("rules.yaml"), "rules: [{id: r, pattern: boom}]");
    hook.status = body -> 503;
    try (TestServer server =
        new TestServer(log, "--rules", rules, "--webhook", hook.url() + "/secret")) {
      assertThat(server.get("/api/alerts").lines())
          .map(alert -> alert.get("ts").asLong())
          .containsExactly(1740819600000L, 1740819601000L);
      TestTopics.await().until(() -> hook.attempts.get() >= 2);
      Files.move(log, folder.resolve("old.log"));
      Files.writeString(log, "boom two\n");
      hook.status = body -> body.toString().contains("refused") ? 400 : 200;

      TestTopics.await().until(() -> hook.taken.size() == 2);
      assertThat(hook.values("record"))
          .containsExactly("2025-03-01T09:00:00Z boom one", "boom two");
      assertThat(hook.values("key")).containsOnly(log.toString());
      assertThat(server.err())
          .contains("HTTP 503", "has resumed", "refused the alert")
          .doesNotContain("secret");
    }
  }

  private static Alert<String> alert(
      long time, Map<String, String> labels, Map<String, String> group) {
    return new Alert<>(
        "acme",
        "r",
        "id",
        time,
        1,
        true,
        0L,
        labels,
        List.of(new Hit(0, 1, time, 1, LINE, null, null)),
        group);
  }
}
