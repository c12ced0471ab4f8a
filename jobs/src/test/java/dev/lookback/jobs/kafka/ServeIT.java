package dev.lookback.jobs.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Rejection;
import dev.lookback.jobs.RunningCommand;
import dev.lookback.jobs.alerts.TestWebhook;
import dev.lookback.jobs.serve.Browser;
import dev.lookback.jobs.serve.TestServer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** {@code serve} and {@code alerts} in front of the Kafka job. */
@ExtendWith(Servers.Resolver.class)
class ServeIT {
  @Test
  void twoServersShareOneJobAndItsAlerts(Servers servers) throws Exception {
    try (TestJob job =
            new TestJob(servers, "lookback.kafka.text.format=json", "lookback.limits.rules=1")
                .start();
        TestServer one = new TestServer(job.withSettings());
        TestServer other =
            new TestServer(
                job.withSettings("-Dlookback.kafka.text.format=raw", "--timeout", "5s"))) {
      assertThat(one.text("acme", "denied once").status()).isEqualTo(204);
      // This server is wrong about the format. The line must still not choose its tenant.
      other.text("acme", "{\"key\":\"globex\",\"text\":\"denied\"}");
      TestTopics.await()
          .until(
              () ->
                  one.command("{'op':'query','key':'acme','pattern':'denied'}")
                          .last()
                          .get("count")
                          .asInt()
                      == 2);
      assertThat(one.command("{'op':'keys','allKeys':true}").last().findValuesAsText("key"))
          .containsExactly("acme");
      one.text("acme", "x".repeat(1 << 20)).assertRefused(413, "max.request.size");

      try (TestServer.Events events = other.stream("/api/alerts");
          RunningCommand follower =
              new RunningCommand(job.withSettings("alerts", "--follow", "--key", "acme"))) {
        assertThat(one.command("{'op':'watch','key':'acme','id':'r','pattern':'denied'}").lines())
            .map(line -> line.get("type").asText())
            .containsExactly("alert", "ack");
        assertThat(events.next().get("firings").asInt()).isEqualTo(2);
        TestTopics.await().until(() -> follower.out().contains("r fired for acme 2 times"));
      }
      one.command("{'op':'watch','key':'acme','id':'second','pattern':'a'}")
          .assertRefused(400, "lookback.limits.rules");
      one.command("{'op':'query','allKeys':true,'regex':'('}").assertRefused(400, "regex");
      assertThat(job.lookback("alerts", "--json").out())
          .isEqualTo(other.get("/api/alerts").body())
          .hasLineCount(1);
      assertThat(job.lookback("alerts", "--key", "globex").out()).isEmpty();
      assertThat(job.lookback("alerts", "--since", "2200-01-01").out()).isEmpty();
      assertThat(job.lookback("alerts", "--since", "1h").out()).contains("look-back", "  {\"key\"");
      assertThat(one.get("/healthz").status()).isEqualTo(200);

      job.cancel();
      other
          .command("{'op':'unwatch','key':'acme','id':'r'}")
          .assertRefused(504, "takes effect when the job reads it");
    }
  }

  @Test
  @Tag("browser")
  void thePageSaysWhenNoAlertCanComeBecauseTheJobIsDown(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers).start();
        TestServer server = new TestServer(job.withSettings("--timeout", "5s"));
        Browser browser = new Browser()) {
      TestTopics.await().until(() -> server.get("/healthz").status() == 200);
      browser.driver.get(server.address + "/#alerts");
      browser.awaitText("main", "No alerts");
      assertThat(browser.driver.getPageSource()).doesNotContain("does not answer");

      job.cancel();

      browser.awaitText("#health", "The job does not answer");
      browser.screenshot("job-down");
    }
  }

  @Test
  @Tag("slow")
  void deliveryGoesOnWhereItLeftOffAndRecordsWhatIsRefused(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers).start();
        TestWebhook hook = new TestWebhook()) {
      job.lookback("watch", "--key", "acme", "--id", "r", "--timeout", "1min", "boom");
      hook.status =
          body ->
              body.toString().contains("boom 2")
                  ? 422
                  : body.toString().contains("boom 4") ? 500 : 200;
      for (int i = 1; i <= 5; i++) {
        job.topics.text("acme", "boom " + i);
      }
      String aborted =
          "{\"type\":\"alert\",\"key\":\"acme\",\"id\":\"r\",\"hits\":[{\"record\":\"aborted\"}]}";
      try (KafkaProducer<String, String> open =
          job.topics.openTransaction(
              "aborted-alert", job.topics.kafka.resultsTopic(), "acme", aborted)) {
        open.abortTransaction();
      }
      try (RunningCommand sender =
          new RunningCommand(job.withSettings("alerts", "--webhook", hook.url()))) {
        sender.awaitMessage("HTTP 500");
      }
      assertThat(hook.values("record")).containsExactly("boom 1", "boom 3");
      Rejection<?> refused = job.topics.awaitCommitted(Rejection.class, 1).get(0);
      assertThat(refused.reason()).contains("HTTP 422");
      assertThat(refused.origin().source()).startsWith(job.topics.kafka.resultsTopic());

      job.cancel();
      hook.status = body -> 200;
      try (TestServer server =
          new TestServer(job.withSettings("--webhook", hook.url(), "--timeout", "5s"))) {
        TestTopics.await().until(() -> hook.values("record").contains("boom 5"));
        server.get("/healthz").assertRefused(503, "does not answer");
        assertThat(server.get("/api/alerts").lines()).hasSize(5);
      }
      assertThat(hook.values("record")).containsExactly("boom 1", "boom 3", "boom 4", "boom 5");
    }
  }
}
