package dev.lookback.jobs.serve.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.kafka.TestTopics;
import dev.lookback.jobs.serve.ApiDescription;
import dev.lookback.jobs.serve.TestServer;
import dev.lookback.jobs.serve.TestServer.Reply;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The API of an embedded server without tokens. Each test has tenants of its own. */
class ApiTest {
  private static TestServer server;

  @BeforeAll
  static void start() {
    server =
        new TestServer(
            "--parallelism",
            2,
            "-Dlookback.serve.limits.text=2mb",
            "-Dlookback.serve.limits.reply=2mb",
            "-Dlookback.serve.limits.streams=3",
            "-Dlookback.limits.record=1mb");
  }

  @AfterAll
  static void stop() throws InterruptedException {
    server.close();
  }

  @Test
  void theRoutesAreThoseOfTheDescription() {
    JsonNode described = TestServer.parse(server.get("/api/openapi.json").body());
    List<String> operations = new ArrayList<>();
    for (Map.Entry<String, JsonNode> path : described.get("paths").properties()) {
      for (Map.Entry<String, JsonNode> method : path.getValue().properties()) {
        JsonNode operation = method.getValue();
        String verb = method.getKey().toUpperCase(Locale.ROOT);
        operations.add(
            verb
                + " "
                + path.getKey()
                + " "
                + operation.path("parameters").findValuesAsText("name"));

        JsonNode content =
            operation.at("/requestBody/content").valueStream().findFirst().orElse(null);
        String example = "";
        if (content != null) {
          ApiDescription.validate(content.get("schema"), content.get("example"));
          example =
              content.get("example").isTextual()
                  ? content.get("example").asText()
                  : content.get("example").toString();
        }
        String target = path.getKey() + (operation.has("parameters") ? "?key=example" : "");
        assertThat(server.send(verb, target, example.getBytes(UTF_8)).status())
            .as(target)
            .isBetween(200, 204);
        server
            .send(verb, path.getKey() + "?kye=a", new byte[0])
            .assertRefused(400, "unknown parameter");
        server.send("DELETE", target, new byte[0]).assertRefused(405, verb);
      }
    }

    assertThat(operations)
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(Route.values())
                .map(route -> route.method + " " + route.path + " " + route.parameters)
                .toList());
    server.get("/api/nothing").assertRefused(404, "openapi.json");
  }

  @Test
  void theDescriptionHasEveryFieldOfACommand() {
    String reason =
        server.command("{'op':'preview','key':'k','zzzzzz':1}").last().get("reason").asText();
    Set<String> accepted =
        new TreeSet<>(List.of(reason.replaceFirst(".*names are ", "").split(", ")));
    accepted.removeAll(List.of("ts", "atEnd"));

    assertThat(ApiDescription.DOCUMENT.at("/components/schemas/Command/properties").fieldNames())
        .toIterable()
        .containsExactlyInAnyOrderElementsOf(accepted);
  }

  @Test
  void theNextCommandSeesTheTextThatWasTaken() {
    for (int round = 1; round <= 20; round++) {
      assertThat(server.text("seen", "needle\r\n\nhay\n".repeat(500) + "needle").status())
          .isEqualTo(204);
      String target = round % 2 == 0 ? "'key':'seen'" : "'allKeys':true";
      assertThat(
              server
                  .command("{'op':'query'," + target + ",'pattern':'needle\\n','limit':0}")
                  .last()
                  .get("count")
                  .asInt())
          .isEqualTo(501 * round);
    }
  }

  @Test
  void aBodyIsReadAsAFileIs() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write("café".getBytes(UTF_8));
    }
    server.send("POST", "/api/text?key=forms", packed.toByteArray(), "Content-Encoding", "gzip");
    server.send("POST", "/api/text?key=forms", "café".getBytes(StandardCharsets.UTF_16));
    server.send(
        "POST",
        "/api/text?key=forms",
        "café".getBytes(ISO_8859_1),
        "Content-Type",
        "text/plain; charset=iso-8859-1");

    assertThat(
            server
                .command("{'op':'query','key':'forms','regex':'^café$'}")
                .last()
                .get("count")
                .asInt())
        .isEqualTo(3);
  }

  @Test
  void aRuleIsPreviewedSavedListedAndRemoved() throws IOException {
    server.text("rules", "denied ip=a\ndenied ip=a\ndenied\n");
    String rule =
        "'key':'rules','id':'r','pattern':'denied','groupBy':'ip','threshold':2,'labels':{'a':'b'},'description':'d'";
    assertThat(
            server
                .command("{'op':'preview'," + rule + ",'histogram':'1h','context':1}")
                .last()
                .get("alertCount")
                .asInt())
        .isEqualTo(1);
    assertThat(server.command("{'op':'watch'," + rule + "}").lines())
        .map(line -> line.get("type").asText())
        .containsExactly("alert", "ack");
    assertThat(server.command("{'op':'rules','key':'rules'}").last().findValuesAsText("pattern"))
        .containsExactly("denied");

    try (TestServer.Events events = server.stream("/api/alerts?key=rules")) {
      assertThat(events.past()).singleElement().matches(alert -> alert.get("lookback").asBoolean());
      server.text("rules", "denied again");
      assertThat(events.next().at("/hits/1/record").asText()).isEqualTo("denied again");
    }
    List<JsonNode> alerts = server.get("/api/alerts?key=rules&since=1h").lines();
    assertThat(alerts).hasSize(2);
    assertThat(server.get("/api/alerts?key=rules&limit=1").lines()).containsExactly(alerts.get(1));
    assertThat(
            server
                .get("/api/alerts?key=rules&since=" + (alerts.get(1).get("ts").asLong() + 1))
                .lines())
        .isEmpty();

    server.command("{'op':'unwatch','key':'rules','id':'r'}");
    assertThat(server.command("{'op':'rules','key':'rules'}").last().get("rules")).isEmpty();
  }

  @Test
  void timeFollowsTheClockSoSilenceIsNoticed() throws IOException {
    server.command("{'op':'watch','key':'silent','id':'r','pattern':'beat','absentFor':'200ms'}");

    TestTopics.await().until(() -> server.get("/api/alerts?key=silent").lines().size() == 1);
  }

  @Test
  void aCommandForAllKeysEndsWithItsReply() {
    server.text("all-1", "indicator");
    server.text("all-2", "indicator");
    Reply found = server.command("{'op':'query','allKeys':true,'id':'mine','pattern':'indicator'}");
    Reply watched =
        server.command("{'op':'watch','allKeys':true,'id':'shared','pattern':'indicator'}");
    Reply listed = server.command("{'op':'rules','allKeys':true}");
    server.command("{'op':'unwatch','allKeys':true,'id':'shared'}");

    assertThat(found.lines())
        .map(line -> line.get("type").asText() + " " + line.get("id").asText())
        .containsExactly("answer mine", "answer mine", "summary mine");
    assertThat(watched.lines())
        .map(line -> line.path("key").asText())
        .containsExactly("all-1", "all-2", "");
    assertThat(listed.body()).contains("indicator");
    assertThat(server.command("{'op':'keys','allKeys':true}").last().findValuesAsText("key"))
        .contains("all-1", "all-2")
        .doesNotContain("lookback-start");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                                       | JSON
          {'op':'query','key':'k','pattern':'a'} {}                | one
          {'key':'k','text':'a'}                                   | /api/text
          {'op':'query','key':'k','patern':'a'}                    | did you mean
          {'op':'query','key':'k','regex':'('}                     | regex
          {'op':'query','allKeys':true,'regex':'('}                | regex
          {'op':'query','key':'k','pattern':'a','atEnd':true}      | never ends
          {'op':'watch','key':'k','pattern':'a'}                   | "id" is missing
          {'op':'watch','key':'k','id':'r','regex':'('}            | regex
          """)
  void aWrongCommandIsRejectedByName(String command, String reason) {
    server.command(command).assertRefused(400, reason);
  }

  @Test
  void warningsAndRejectionsSpeakOfTheCallersOwnRequest() {
    JsonNode ack =
        server
            .command("{'op':'watch','key':'warned','id':'r','ts':5,'regex':'\\\\<a','within':600}")
            .last();
    JsonNode rejection = server.command("{'op':'query','key':'k','id':'q','regex':'('}").last();

    assertThat(ack.get("warnings"))
        .map(warning -> warning.asText().split(":")[0])
        .containsExactlyInAnyOrder("within", "ts", "regex");
    assertThat(rejection.get("id").asText()).isEqualTo("q");
    assertThat(rejection.get("input").asText()).contains("\"id\":\"q\"");
  }

  @Test
  void limitsAreRefusedByNameAndNothingIsTaken() {
    server.text("limits", "a\n".repeat(2 << 20)).assertRefused(413, "lookback.serve.limits.text");
    server.text("limits", "a\n" + "b".repeat(3 << 19)).assertRefused(413, "line 2");
    server.text("limits", "\n".repeat(500_001)).assertRefused(413, "lines");
    server.command(" ".repeat(2 << 20)).assertRefused(413, "lookback.limits.command");
    server.post("/api/text", "a").assertRefused(400, "key");
    server.get("/api/alerts?key=%ff").assertRefused(400, "UTF-8");
    server.get("/api/alerts?since=yesterday").assertRefused(400, "since");
    assertThat(
            server
                .command("{'op':'query','key':'limits','pattern':'a'}")
                .last()
                .get("windowEnd")
                .asInt())
        .isZero();

    server.text("limits", ("x" + "-".repeat(500) + "\n").repeat(4000));
    Reply inParts = server.command("{'op':'query','key':'limits','pattern':'x','limit':2000}");
    assertThat(inParts.lines())
        .hasSizeGreaterThan(1)
        .flatMap(part -> part.findValues("offset"))
        .hasSize(2000);
    server
        .command("{'op':'query','key':'limits','pattern':'x','limit':'all'}")
        .assertRefused(400, "lookback.serve.limits.reply");
  }

  @Test
  void aReaderThatReadsNothingHoldsUpNobodyAndStreamsAreLimited() throws IOException {
    server.command("{'op':'watch','key':'flood','id':'r','pattern':'y'}");
    List<TestServer.Events> stalled = new ArrayList<>();
    TestTopics.await()
        .until(
            () -> {
              TestServer.Events events = server.stream("/api/alerts?key=flood");
              return events.status == 200 && stalled.add(events) && stalled.size() == 3;
            });
    server
        .get("/api/alerts", "Accept", "text/event-stream")
        .assertRefused(429, "lookback.serve.limits.streams");

    for (int round = 0; round < 12; round++) {
      assertThat(server.text("flood", ("y" + "-".repeat(999) + "\n").repeat(2000)).status())
          .isEqualTo(204);
    }
    assertThat(server.get("/healthz").status()).isEqualTo(200);

    JsonNode event = stalled.get(0).next();
    for (long record = 1; event.has("hits"); event = stalled.get(0).next()) {
      assertThat(event.at("/hits/0/recordNumber").asLong()).isEqualTo(record++);
    }
    assertThat(event.get("reason").asText()).contains("behind", "lookback.serve.limits.reply");
    for (TestServer.Events events : stalled) {
      events.close();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /api/access | Host: localhost:9999                                 | 200
          /api/access | Host: [::1]~Origin: http://[::1]                     | 200
          /           | Host: 127.0.0.1~Sec-Fetch-Site: cross-site           | 200
          /           | Host: rebound.example                                | 403
          /api/access | Host: localhost.example                              | 403
          /api/access | Host: 127.0.0.1.example~Origin: http://127.0.0.1.example | 403
          /api/access | Host: localhost~Origin: http://other.example         | 403
          /api/access | Host: localhost:1~Origin: http://localhost:2         | 403
          /api/access | Host: localhost~Origin: null                         | 403
          /api/access | Host: localhost~Sec-Fetch-Site: same-site            | 403
          /../openapi.json | Host: localhost                                 | 400
          /Page.class | Host: localhost                                      | 404
          """)
  void anotherSiteCannotUseTheVisitorsBrowser(String path, String headers, int status)
      throws IOException {
    try (Socket socket = new Socket(server.address.getHost(), server.address.getPort())) {
      socket
          .getOutputStream()
          .write(
              ("GET " + path + " HTTP/1.1~" + headers + "~Connection: close~~")
                  .replace("~", "\r\n")
                  .getBytes(UTF_8));

      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 " + status)
          .contains("default-src 'none'", "nosniff")
          .doesNotContain("unsafe-", "Access-Control");
    }
  }

  @Test
  void wrongFlagsAreRefusedBeforeAnythingStarts() {
    Map<String, String> reasons =
        Map.of(
            "--host 192.0.2.1",
            "only on loopback",
            "--port " + server.address.getPort(),
            "--port",
            "--demo a.log",
            "only one of",
            "--year 2020",
            "none was named",
            "--bootstrap-server 127.0.0.1:1 --window 1mb",
            "for an embedded job",
            "--webhook ftp://secret@127.0.0.1",
            "needs a URL",
            "--port 0 .",
            "is a folder",
            "-Dlookback.serve.limits.streams=0",
            "must be from 1");
    reasons.forEach(
        (flags, reason) -> {
          CliRun run = CliRun.of((Object[]) ("serve " + flags).split(" "));
          assertThat(run.err()).contains(reason).doesNotContain("secret");
          assertThat(run.status()).isEqualTo(2);
        });
    assertThat(server.err()).contains("nothing outlasts it");
  }
}
