package dev.lookback.jobs.alerts;

import dev.lookback.event.Alert;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.DurationConverter;
import dev.lookback.jobs.cli.OutputFlags;
import dev.lookback.jobs.cli.ScratchFolder;
import dev.lookback.jobs.cli.SettingsFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.cli.Workers;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.file.SortedSpool;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.kafka.BrokerFlag;
import dev.lookback.jobs.kafka.KafkaOptions;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.client.TopicTail;
import dev.lookback.jobs.time.Moments;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The command {@code lookback alerts}, which prints or delivers the Kafka job's alerts. */
@Command(
    name = "alerts",
    description = "Print the Kafka job's committed alerts, or deliver them.",
    footer =
        "%nWith --alertmanager or --webhook it runs until it is interrupted, and goes on where it left off.")
public final class AlertsCommand implements Callable<Integer> {
  private final Console console;
  private final ConfigLoader loader;

  @Option(names = "--key", paramLabel = "TENANT", description = "Only this tenant's alerts.")
  private @Nullable String key;

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description = "Of the past alerts, only those from this time on, or from this long ago.")
  private @Nullable String since;

  @Option(
      names = {"-f", "--follow"},
      description = "Go on to print alerts as they come.")
  private boolean follow;

  @Mixin private final ReceiverFlags receiverFlags = new ReceiverFlags();

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "How long to wait for the broker (10s).")
  private Duration timeout = Duration.ofSeconds(10);

  @Mixin private final BrokerFlag broker = new BrokerFlag();
  @Mixin private final SettingsFlags settings = new SettingsFlags();
  @Mixin private final OutputFlags output = new OutputFlags();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public AlertsCommand(Console console, ConfigLoader loader) {
    this.console = console;
    this.loader = loader;
  }

  @Override
  public Integer call() throws Exception {
    Configuration config = broker.applyTo(settings.load(loader));
    List<Receiver> receivers = receiverFlags.receivers(config);
    AlertSelection selection =
        new AlertSelection(
            key == null ? null : EventReader.name(key, "--key"),
            since == null
                ? Long.MIN_VALUE
                : Moments.parse(
                    since,
                    JobOptions.zone(config),
                    sentence -> console.warn("warning: --since: " + sentence)));
    KafkaSettings kafka = new KafkaSettings(config);
    kafka.warnings().forEach(console::warn);
    if (receivers.isEmpty()) {
      // The job accepts a time that is ahead of the clock by up to the skew.
      long writtenFrom =
          Math.max(0, selection.since())
              - TimeUnit.MILLISECONDS.convert(config.get(KafkaOptions.MAX_CLOCK_SKEW));
      try (TopicTail tail =
          new TopicTail(kafka, List.of(kafka.resultsTopic()), true, writtenFrom, timeout)) {
        printPast(tail, selection, kafka);
        while (follow && !Thread.currentThread().isInterrupted()) {
          read(tail, selection, this::print);
          console.flush();
        }
      }
      return 0;
    }
    try (Workers workers = new Workers()) {
      deliver(receivers, kafka, selection, timeout, workers, console::warn);
      workers.awaitEnd();
    }
    return 0;
  }

  /** Starts a delivery from Kafka to each receiver, so that none of them holds up another. */
  public static void deliver(
      List<Receiver> receivers,
      KafkaSettings kafka,
      AlertSelection selection,
      Duration timeout,
      Workers workers,
      Consumer<String> messages) {
    for (Receiver receiver : receivers) {
      String group = KafkaAlertQueue.groupOf(receiver, selection.key());
      workers.start(
          "delivery",
          new Delivery(
              new KafkaAlertQueue(kafka, group, selection, timeout, messages), receiver, messages));
      messages.accept(
          "delivering alerts to " + receiver.endpoint() + ", as the consumer group " + group);
    }
  }

  /** Prints the alerts that are committed by now, oldest first. */
  private void printPast(TopicTail tail, AlertSelection selection, KafkaSettings kafka)
      throws IOException {
    try (ScratchFolder scratch = new ScratchFolder();
        SortedSpool sorted = new SortedSpool(scratch.path())) {
      long heardAt = System.nanoTime();
      while (!tail.isCaughtUp()) {
        if (read(
            tail,
            selection,
            alert ->
                sorted.add(
                    new SortedSpool.Place(alert.timestamp(), 0), JsonWriter.result(alert)))) {
          heardAt = System.nanoTime();
        } else if (System.nanoTime() - heardAt > timeout.toNanos()) {
          throw new BadInputException(
              "Kafka at " + kafka.bootstrapServers() + " has stopped answering");
        }
      }
      sorted.forEach(json -> print((Alert<String>) ResultReader.read(json)));
      console.flush();
      if (sorted.size() == 0 && !follow) {
        console.warn(
            "no alerts; a new one is listed once the job's next checkpoint has committed it");
      }
    }
  }

  /** Passes on the next alerts, and returns whether there was any message. */
  private boolean read(TopicTail tail, AlertSelection selection, Consumer<Alert<String>> out) {
    boolean hasRead = false;
    for (ConsumerRecord<byte[], byte[]> message : tail.poll()) {
      hasRead = true;
      Optional.ofNullable(selection.select(message, tail.isOld(message), console::warn))
          .ifPresent(out);
    }
    return hasRead;
  }

  private void print(Alert<String> alert) {
    if (output.json()) {
      console.println(JsonWriter.result(alert));
      return;
    }
    TerminalText terminal = output.terminalText(console);
    String summary =
        AlertText.summary(alert, text -> terminal.text(text, TerminalText.Style.HEADING));
    console.println(
        alert.labels().isEmpty() ? summary : summary + " (" + AlertText.labels(alert) + ")");
    Stream.concat(AlertText.description(alert), AlertText.lines(alert))
        .forEach(line -> console.println("  " + line));
  }
}
