package dev.lookback.jobs.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the status and metrics of one job from Flink's REST API. */
record FlinkRest(URI address, String jobId) {
  private static final ObjectMapper JSON = new ObjectMapper();

  static FlinkRest ofRunningJob(URI address) throws IOException {
    List<JsonNode> running =
        get(address, "/jobs")
            .get("jobs")
            .valueStream()
            .filter(job -> job.get("status").asText().equals("RUNNING"))
            .toList();
    assertThat(running).hasSize(1);
    return new FlinkRest(address, running.get(0).get("id").asText());
  }

  private static JsonNode get(URI address, String path) throws IOException {
    try (InputStream in =
        address.resolve(path).toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return JSON.readTree(in);
    }
  }

  JsonNode get(String path) throws IOException {
    return get(address, "/jobs/" + jobId + path);
  }

  boolean runs() throws IOException {
    return get("")
        .get("vertices")
        .valueStream()
        .allMatch(v -> v.get("status").asText().equals("RUNNING"));
  }

  long checkpoints(String kind) throws IOException {
    return get("/checkpoints").get("counts").get(kind).asLong();
  }

  /** Returns the metrics of the group {@code lookback}, summed over operators and subtasks. */
  Map<String, Long> metrics() throws IOException {
    Map<String, Long> sums = new HashMap<>();
    for (JsonNode vertex : get("").get("vertices")) {
      String path = "/vertices/" + vertex.get("id").asText() + "/subtasks/metrics";
      List<String> ids = new ArrayList<>(get(path).findValuesAsText("id"));
      ids.removeIf(id -> !id.matches("[\\w-]+\\.lookback\\.[a-zA-Z]+"));
      if (!ids.isEmpty()) {
        for (JsonNode metric : get(path + "?agg=sum&get=" + String.join(",", ids))) {
          String name = metric.get("id").asText().replaceFirst(".*\\.", "");
          sums.merge(name, metric.get("sum").asLong(), Long::sum);
        }
      }
    }
    return sums;
  }

  /** Waits until Flink has fetched the metric, and fails if there is no such metric. */
  long metric(String name) {
    return TestTopics.await()
        .alias("the metric " + name)
        .until(this::metrics, all -> all.containsKey(name))
        .get(name);
  }

  /** Returns the input watermark of each subtask that has one. */
  List<Long> watermarks() throws IOException {
    List<Long> watermarks = new ArrayList<>();
    for (JsonNode vertex : get("").get("vertices")) {
      get("/vertices/" + vertex.get("id").asText() + "/watermarks")
          .forEach(metric -> watermarks.add(metric.get("value").asLong()));
    }
    return watermarks;
  }

  boolean timeHasPassed(long timestamp) throws IOException {
    return watermarks().stream().anyMatch(watermark -> watermark > timestamp);
  }

  /** Returns the id of the TaskManager whose subtask has read the most. */
  String busiestTaskManager() throws IOException {
    List<JsonNode> subtasks = new ArrayList<>();
    for (JsonNode vertex : get("").get("vertices")) {
      get("/vertices/" + vertex.get("id").asText()).get("subtasks").forEach(subtasks::add);
    }
    return subtasks.stream()
        .max(Comparator.comparingLong(subtask -> subtask.at("/metrics/read-records").asLong()))
        .orElseThrow()
        .get("taskmanager-id")
        .asText();
  }
}
