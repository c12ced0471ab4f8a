package dev.lookback.jobs.alerts;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.configuration.ReadableConfig;
import picocli.CommandLine.Option;

/** The flags that name receivers. An address comes only from here, never from a rule. */
public final class ReceiverFlags {
  @Option(
      names = "--alertmanager",
      paramLabel = "URL",
      description = "Deliver alerts to this Alertmanager. May be repeated.")
  private List<String> alertmanagers = new ArrayList<>();

  @Option(
      names = "--webhook",
      paramLabel = "URL",
      description = "Post each alert's JSON to this URL. May be repeated.")
  private List<String> webhooks = new ArrayList<>();

  /** Returns the receivers, checked. */
  public List<Receiver> receivers(ReadableConfig config) {
    Duration firingFor = config.get(AlertmanagerReceiver.FIRING_FOR);
    return Stream.<Receiver>concat(
            alertmanagers.stream().distinct().map(url -> new AlertmanagerReceiver(url, firingFor)),
            webhooks.stream().distinct().map(WebhookReceiver::new))
        .toList();
  }
}
