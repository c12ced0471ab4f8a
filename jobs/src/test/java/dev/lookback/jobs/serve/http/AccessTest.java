package dev.lookback.jobs.serve.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.serve.TestServer;
import dev.lookback.jobs.serve.TestServer.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Tries every route with every kind of token against every tenant. */
class AccessTest {
  private static final List<String> TENANTS = List.of("acme", "ACME", "acme2", "*");

  /** {@code keys} is null for a caller that the server must not know. */
  private record Caller(
      String name, String authorization, List<String> keys, boolean allKeys, boolean write) {
    String[] headers() {
      return authorization == null ? new String[0] : new String[] {"Authorization", authorization};
    }

    int expected(boolean isAllowed, int success) {
      return keys == null ? 401 : isAllowed ? success : 403;
    }

    boolean reaches(String tenant) {
      return keys != null && keys.contains(tenant);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  @TempDir static Path folder;
  private static final List<Caller> CALLERS = new ArrayList<>();
  private static TestServer server;

  @BeforeAll
  static void start() throws IOException {
    CALLERS.add(token("admin", TENANTS, true, true));
    CALLERS.add(token("auditor", TENANTS, true, false));
    CALLERS.add(token("writer", List.of("acme"), false, true));
    CALLERS.add(token("reader", List.of("acme"), false, false));
    CALLERS.add(token("two", List.of("ACME", "acme2"), false, true));
    CALLERS.add(token("star", List.of("*"), false, true));
    String good = CALLERS.get(0).authorization();
    String digest =
        Files.readString(folder.resolve("tokens")).replaceFirst("(?s).*?sha256: (\\w+).*", "$1");
    Map.of(
            "wrong",
            good + "x",
            "other case",
            good.toUpperCase(Locale.ROOT),
            "digest",
            "Bearer " + digest,
            "empty",
            "Bearer",
            "basic",
            good.replace("Bearer", "Basic"))
        .forEach((name, header) -> CALLERS.add(new Caller(name, header, null, false, false)));
    CALLERS.add(new Caller("none", null, null, false, false));

    server =
        new TestServer("--tokens", folder.resolve("tokens"), "-Dlookback.serve.limits.streams=100");
    for (String tenant : TENANTS) {
      server.text(tenant, secretOf(tenant), CALLERS.get(0).headers());
      server.command(
          "{'op':'watch','key':'%s','id':'seed','pattern':'%s'}"
              .formatted(tenant, secretOf(tenant)),
          CALLERS.get(0).headers());
    }
  }

  @AfterAll
  static void stop() throws InterruptedException {
    server.close();
    assertThat(server.err() + server.out()).doesNotContain("lb_");
  }

  static List<Caller> callers() {
    return CALLERS;
  }

  @ParameterizedTest
  @MethodSource("callers")
  void aTokenReachesOnlyWhatItWasGiven(Caller caller) throws IOException {
    for (Route route : Route.values()) {
      switch (route) {
        case COMMANDS -> tryCommands(caller);
        case TEXT ->
            TENANTS.forEach(
                tenant ->
                    check(
                        caller,
                        server.text(tenant, "by " + caller + ".", caller.headers()),
                        caller.expected(caller.write() && caller.reaches(tenant), 204)));
        case ALERTS -> tryAlerts(caller);
        case ACCESS, OPENAPI ->
            check(caller, server.get(route.path, caller.headers()), caller.expected(true, 200));
        case HEALTH -> check(caller, server.get(route.path, caller.headers()), 200);
        default -> throw new AssertionError(route + " is not tried");
      }
    }
    check(caller, server.get("/", caller.headers()), 200);
    check(caller, server.get("/api/other", caller.headers()), caller.expected(true, 404));
    check(caller, server.get("/x/../%61pi/alerts", caller.headers()), caller.expected(true, 200));

    Reply written =
        server.command(
            "{'op':'query','allKeys':true,'pattern':'by " + caller + ".'}",
            CALLERS.get(0).headers());
    assertThat(keysIn(written.lines()))
        .containsExactlyInAnyOrderElementsOf(caller.write() ? caller.keys() : List.of());
  }

  private void tryCommands(Caller caller) {
    for (String op : List.of("query", "preview", "rules", "watch", "unwatch")) {
      boolean mayDo = caller.write() || !op.endsWith("watch");
      String fields =
          "'op':'%s','id':'same'%s"
              .formatted(op, op.matches("rules|unwatch") ? "" : ",'pattern':'secret'");
      for (String tenant : TENANTS) {
        Reply reply = server.command("{" + fields + ",'key':'" + tenant + "'}", caller.headers());
        check(caller, reply, caller.expected(mayDo && caller.reaches(tenant), 200));
        if (reply.status() == 200) {
          assertThat(keysIn(reply.lines())).containsOnly(tenant);
        }
      }
      check(
          caller,
          server.command("{" + fields + ",'allKeys':true}", caller.headers()),
          caller.expected(mayDo && caller.allKeys(), 200));
    }
    Reply keys = server.command("{'op':'keys','allKeys':true}", caller.headers());
    check(caller, keys, caller.expected(true, 200));
    assertThat(keysIn(keys.lines()))
        .containsExactlyInAnyOrderElementsOf(caller.keys() == null ? List.of() : caller.keys());
    for (String twoFaced :
        List.of(
            "'key':'acme','key':'acme2'",
            "'key':'acme','allKeys':true",
            "'key':['acme','acme2']")) {
      check(
          caller,
          server.command("{'op':'query','pattern':'secret'," + twoFaced + "}", caller.headers()),
          caller.expected(true, 400));
    }
  }

  private void tryAlerts(Caller caller) throws IOException {
    for (String tenant : Stream.concat(TENANTS.stream(), Stream.of("")).toList()) {
      String path = "/api/alerts" + (tenant.isEmpty() ? "" : "?key=" + tenant);
      int expected = caller.expected(tenant.isEmpty() || caller.reaches(tenant), 200);
      Reply listed = server.get(path, caller.headers());
      check(caller, listed, expected);
      try (TestServer.Events events = server.stream(path, caller.headers())) {
        assertThat(events.status).isEqualTo(expected);
        if (expected == 200) {
          assertThat(events.past()).isEqualTo(listed.lines());
          assertThat(keysIn(listed.lines()))
              .hasSameElementsAs(tenant.isEmpty() ? caller.keys() : List.of(tenant));
        }
      }
    }
  }

  @Test
  void callersWithTheSameIdAtTheSameTimeGetOnlyTheirOwnResults() throws Exception {
    ExecutorService clients = Executors.newFixedThreadPool(16);
    List<Callable<Object>> calls =
        IntStream.range(0, 240)
            .mapToObj(
                i ->
                    Executors.callable(
                        () -> {
                          Caller caller = CALLERS.get(List.of(0, 2, 4, 5).get(i % 4));
                          String op = i / 4 % 2 == 0 ? "query" : "watch";
                          String target =
                              caller.allKeys()
                                  ? "'allKeys':true"
                                  : "'key':'" + caller.keys().get(0) + "'";
                          Reply reply =
                              server.command(
                                  "{'op':'%s',%s,'id':'race','pattern':['secret','%d']}"
                                      .formatted(op, target, i),
                                  caller.headers());
                          check(caller, reply, 200);
                          assertThat(reply.lines())
                              .allMatch(line -> line.get("id").asText().equals("race"));
                          assertThat(reply.body()).contains("secret of");
                        }))
            .toList();
    for (Future<Object> call : clients.invokeAll(calls)) {
      call.get();
    }
    clients.shutdown();
    server.command("{'op':'unwatch','allKeys':true,'id':'race'}", CALLERS.get(0).headers());
  }

  @Test
  void oneTokenCannotUseUpTheStreamsAndARevokedOneLosesThem() throws IOException {
    String before = Files.readString(folder.resolve("tokens"));
    Caller greedy = token("greedy", List.of("quiet"), false, false);
    List<TestServer.Events> streams =
        Stream.generate(() -> server.stream("/api/alerts", greedy.headers())).limit(25).toList();
    server
        .get("/api/alerts", "Authorization", greedy.authorization(), "Accept", "text/event-stream")
        .assertRefused(429, "this token");
    try (TestServer.Events other = server.stream("/api/alerts", CALLERS.get(3).headers())) {
      assertThat(other.status).isEqualTo(200);
    }
    server.text("acme", secretOf("acme"), CALLERS.get(0).headers());

    Files.writeString(folder.resolve("tokens"), "tokens: [");
    assertThat(server.get("/api/access", greedy.headers()).status()).isEqualTo(200);
    Files.writeString(folder.resolve("tokens"), before);

    server.get("/api/access", greedy.headers()).assertRefused(401, "does not know");
    for (TestServer.Events events : streams) {
      assertThat(events.next().get("type").asText()).isEqualTo("rejected");
      events.close();
    }
  }

  private static void check(Caller caller, Reply reply, int status) {
    assertThat(reply.status()).as(reply.body()).isEqualTo(status);
    TENANTS.stream()
        .filter(tenant -> !caller.reaches(tenant))
        .forEach(tenant -> assertThat(reply.body()).doesNotContain(secretOf(tenant)));
  }

  private static List<String> keysIn(List<JsonNode> lines) {
    return lines.stream().flatMap(line -> line.findValuesAsText("key").stream()).toList();
  }

  private static String secretOf(String tenant) {
    return "secret of " + tenant + ".";
  }

  private static Caller token(String name, List<String> keys, boolean allKeys, boolean write) {
    List<Object> args =
        new ArrayList<>(List.of("token", "--name", name, "--tokens", folder.resolve("tokens")));
    args.addAll(
        allKeys ? List.of("--all-keys") : keys.stream().map(key -> "--key=" + key).toList());
    args.addAll(write ? List.of("--write") : List.of());
    return new Caller(
        name, "Bearer " + CliRun.of(args.toArray()).out().strip(), keys, allKeys, write);
  }
}
