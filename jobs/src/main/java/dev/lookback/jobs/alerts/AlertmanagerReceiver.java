package dev.lookback.jobs.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.event.Alert;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.JsonWriter;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.jspecify.annotations.Nullable;

/**
 * Posts alerts to Prometheus Alertmanager. Alertmanager keeps alerts only in memory, and waits
 * before it notifies. So each alert is sent again until it ends, as Prometheus does, or a restart
 * during that wait would lose it.
 */
public final class AlertmanagerReceiver implements Receiver {
  public static final ConfigOption<Duration> FIRING_FOR =
      ConfigOptions.key("lookback.alerts.firing-for")
          .durationType()
          .defaultValue(Duration.ofMinutes(15))
          .withDescription("How long Alertmanager shows an alert as firing after its delivery.");

  private static final String PATH = "/api/v2/alerts";
  private static final Duration RESEND_INTERVAL = Duration.ofSeconds(15);
  private static final long MAX_FIRING_BYTES = 32 << 20;
  private static final int ALERTS_PER_RESEND = 64;

  private record Firing(byte[] json, Instant endsAt) {}

  private final Endpoint endpoint;
  private final Duration firingFor;

  /** The alerts that were taken and have not ended, by their labels, oldest first. */
  private final Map<JsonNode, Firing> firing = new LinkedHashMap<>();

  private long firingBytes;
  private long resentAt = System.nanoTime();

  AlertmanagerReceiver(String url, Duration firingFor) {
    if (firingFor.compareTo(Duration.ofSeconds(1)) < 0 || firingFor.toDays() > 365) {
      throw new BadInputException(FIRING_FOR.key() + " must be from a second to a year");
    }
    endpoint =
        new Endpoint(
            "alertmanager", url, path -> path.replaceFirst("(/api/v[12](/alerts)?)?/*$", PATH));
    this.firingFor = firingFor;
  }

  @Override
  public Endpoint endpoint() {
    return endpoint;
  }

  @Override
  public void send(Alert<String> alert) throws IOException, InterruptedException, RefusedException {
    // Alertmanager drops an alert that has ended, so the end counts from now, however old the
    // alert is. It refuses one that starts in the future.
    Instant now = Instant.now();
    Instant startsAt =
        Instant.ofEpochMilli(Math.max(0, Math.min(alert.timestamp(), now.toEpochMilli())));
    Instant endsAt = now.plus(firingFor);
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ObjectNode labels = labels(alert);
    json.set("labels", labels);
    json.set("annotations", annotations(alert));
    json.put("startsAt", startsAt.toString()).put("endsAt", endsAt.toString());
    Firing sent = new Firing(JsonWriter.bytes(json), endsAt);
    post(List.of(sent));

    Firing replaced = firing.remove(labels);
    firing.put(labels, sent);
    firingBytes += sent.json().length - (replaced == null ? 0 : replaced.json().length);
    forgetOldest();
  }

  @Override
  public void maintain() throws IOException, InterruptedException {
    if (System.nanoTime() - resentAt < RESEND_INTERVAL.toNanos()) {
      return;
    }
    forgetOldest();
    List<Firing> all = List.copyOf(firing.values());
    for (int from = 0; from < all.size(); from += ALERTS_PER_RESEND) {
      try {
        post(all.subList(from, Math.min(all.size(), from + ALERTS_PER_RESEND)));
      } catch (RefusedException e) {
        // They were taken once, so this must not hold up the alerts that have not been.
        resentAt = System.nanoTime();
        throw new IOException("it refuses alerts that it has taken before: " + e.getMessage(), e);
      }
    }
    resentAt = System.nanoTime();
  }

  private void forgetOldest() {
    Instant now = Instant.now();
    for (Iterator<Firing> oldest = firing.values().iterator(); oldest.hasNext(); ) {
      Firing each = oldest.next();
      if (firingBytes <= MAX_FIRING_BYTES && each.endsAt().isAfter(now)) {
        return;
      }
      firingBytes -= each.json().length;
      oldest.remove();
    }
  }

  private void post(List<Firing> alerts)
      throws IOException, InterruptedException, RefusedException {
    endpoint.post(
        alerts.stream()
            .map(each -> new String(each.json(), UTF_8))
            .collect(Collectors.joining(",", "[", "]"))
            .getBytes(UTF_8));
  }

  /** No rule or log line can set the first three labels, by which alerts are routed to tenants. */
  private static ObjectNode labels(Alert<String> alert) {
    ObjectNode labels = JsonNodeFactory.instance.objectNode();
    labels
        .put("alertname", alert.id())
        .put("key", alert.key())
        .put("lookback", Boolean.toString(alert.lookback()));
    alert.labels().forEach((name, value) -> labels.put(freeName(labels, "label_", name), value));
    for (String field : alert.group().keySet()) {
      String value = alert.group().get(field);
      labels.put(
          freeName(labels, "group_", field), value == null ? null : TerminalText.PLAIN.text(value));
    }
    return labels;
  }

  /** Returns a valid label name that is not yet taken. */
  private static String freeName(ObjectNode labels, String prefix, String wanted) {
    String name = wanted.replaceAll("[^A-Za-z0-9_]", "_");
    while (labels.has(name) || !name.matches("_?[A-Za-z].*")) {
      name = prefix + name;
    }
    return name;
  }

  private static ObjectNode annotations(Alert<String> alert) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("summary", AlertText.summary(alert, UnaryOperator.identity()))
        .put("description", joined(AlertText.description(alert)))
        .put("lines", joined(AlertText.lines(alert)))
        .put("firings", Long.toString(alert.firings()))
        .put("alertId", alert.alertId());
  }

  private static @Nullable String joined(Stream<String> lines) {
    String text = lines.collect(Collectors.joining("\n"));
    return text.isEmpty() ? null : text;
  }
}
