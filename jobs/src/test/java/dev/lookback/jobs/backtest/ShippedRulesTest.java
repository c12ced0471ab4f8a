package dev.lookback.jobs.backtest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.lookback.event.Alert;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.json.RulesFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShippedRulesTest {
  private static final String RULES = "../conf/rules.yaml";
  private static final String TIME = "2025-02-03T04:05:06Z";

  /** For each rule, how many lines make it fire, and such a line. */
  private static final String EXAMPLES =
      """
      ssh-brute-force|5|sshd[9]: Failed keyboard-interactive/pam for ada from 203.0.113.5
      ssh-brute-force-repeated|1|sshd[9]: message repeated 4 times: [ Failed password for ada from 203.0.113.6]
      private-key-in-log|1|-----BEGIN RSA PRIVATE KEY-----
      jndi-injection|1|agent="${JNDI:ldap://example.org/a}"
      out-of-memory|1|java.lang.OutOfMemoryError: Metaspace
      disk-full|1|write /var/a: no space left on device
      file-descriptors-exhausted|1|accept: too many open files
      crash|1|app[3]: segfault at 0 ip 7f
      crash-loop|3|"Error syncing pod" err="CrashLoopBackOff" pod="shop/web"
      crash-loop-repeated|1|message repeated 2 times: [ err="CrashLoopBackOff" pod="shop/db"]
      http-server-errors|19|203.0.113.5 - - "PUT /a HTTP/2.0" 502 0
      http-server-errors-repeated|1|message repeated 19 times: [ "GET / HTTP/1.1" 500 7 ]
      database-deadlock|1|ERROR:  deadlock detected
      database-connections-exhausted|1|FATAL:  sorry, too many clients already
      connections-refused|10|connect ECONNREFUSED 127.0.0.1:5432
      connections-refused-repeated|1|message repeated 9 times: [ connect: Connection refused]
      certificate-expired|1|x509: certificate has expired
      """;

  @TempDir Path folder;

  @Test
  void everyRuleFiresOnPlainJsonAndDockerLines() throws IOException {
    Map<String, UnaryOperator<String>> wrappings =
        Map.of(
            "plain", line -> TIME + " " + line,
            "json", line -> "{\"ts\":\"" + TIME + "\",\"msg\":" + new TextNode(line) + "}",
            "docker", line -> docker(line),
            "json-in-docker", line -> docker("{\"msg\":" + new TextNode(line) + "}"));
    List<String[]> examples = EXAMPLES.lines().map(row -> row.split("\\|")).toList();
    List<Object> args = new ArrayList<>(List.of("backtest", "--json", "--rules", RULES));
    for (Map.Entry<String, UnaryOperator<String>> wrapping : wrappings.entrySet()) {
      StringBuilder log = new StringBuilder();
      examples.forEach(
          row ->
              log.append(
                  (wrapping.getValue().apply(row[2]) + "\n").repeat(Integer.parseInt(row[1]))));
      args.add(Files.writeString(folder.resolve(wrapping.getKey()), log));
    }
    String statusField = "{\"time\":\"" + TIME + "\",\"status\":%d,\"bytes\":512}\n";
    args.add(
        Files.writeString(
            folder.resolve("status"),
            statusField.formatted(200).repeat(40) + statusField.formatted(504).repeat(20)));

    CliRun run = CliRun.of(args.toArray());

    Map<String, List<Alert<String>>> byLog =
        run.lines().stream()
            .map(line -> (Alert<String>) ResultReader.read(line.getBytes(UTF_8)))
            .collect(Collectors.groupingBy(alert -> Path.of(alert.key()).getFileName().toString()));
    List<String> ids =
        List.copyOf(RulesFile.read(RULES, rule -> List.of(), warning -> {}).keySet());
    for (String log : wrappings.keySet()) {
      assertThat(byLog.get(log)).as(log).map(Alert::id).isEqualTo(ids);
      assertThat(byLog.get(log))
          .flatMap(alert -> alert.group().values())
          .containsExactly("203.0.113.5", "203.0.113.6", "shop/web", "shop/db");
    }
    assertThat(byLog.get("status"))
        .map(alert -> alert.hits().get(9).recordNumber())
        .containsExactly(60L);
    assertThat(run.err()).doesNotContain("warning");
  }

  @Test
  void otherMembersOfAJsonLineDoNotMergeGroups() {
    StringBuilder log = new StringBuilder();
    for (int i = 0; i < 5; i++) {
      log.append(
          "%s {\"msg\":\"Failed password for a from 192.0.2.%d\",\"via\":\"from relay\"}\n"
              .formatted(TIME, i));
      log.append("%s {\"msg\":\"CrashLoopBackOff\",\"pod\":\"shop/%d\"}\n".formatted(TIME, i));
    }
    CliRun run = CliRun.withInput(log.toString(), "backtest", "--rules", RULES, "-");
    assertThat(run.out()).isEmpty();
    assertThat(run.status()).isEqualTo(1);
  }

  private static String docker(String line) {
    return "{\"log\":"
        + new TextNode(line + "\n")
        + ",\"stream\":\"stdout\",\"time\":\""
        + TIME
        + "\"}";
  }
}
