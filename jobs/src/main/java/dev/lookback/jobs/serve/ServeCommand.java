package dev.lookback.jobs.serve;

import static java.util.Objects.requireNonNull;

import dev.lookback.LookbackOptions;
import dev.lookback.event.Alert;
import dev.lookback.jobs.alerts.AlertSelection;
import dev.lookback.jobs.alerts.AlertsCommand;
import dev.lookback.jobs.alerts.Delivery;
import dev.lookback.jobs.alerts.Receiver;
import dev.lookback.jobs.alerts.ReceiverFlags;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.DurationConverter;
import dev.lookback.jobs.cli.SettingsFlags;
import dev.lookback.jobs.cli.Workers;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.file.FileFlags;
import dev.lookback.jobs.file.JoinFlags;
import dev.lookback.jobs.file.TimeFlags;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.kafka.BrokerFlag;
import dev.lookback.jobs.kafka.KafkaOptions;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.Topics;
import dev.lookback.jobs.serve.access.TokenFile;
import dev.lookback.jobs.serve.embedded.DemoFeed;
import dev.lookback.jobs.serve.embedded.EmbeddedJob;
import dev.lookback.jobs.serve.embedded.Feed;
import dev.lookback.jobs.serve.embedded.FileFeed;
import dev.lookback.jobs.serve.embedded.FollowSetup;
import dev.lookback.jobs.serve.embedded.SpooledAlerts;
import dev.lookback.jobs.serve.http.Backend;
import dev.lookback.jobs.serve.http.WebServer;
import dev.lookback.jobs.serve.job.JobLink;
import dev.lookback.jobs.serve.job.KafkaLink;
import dev.lookback.jobs.serve.job.RecentAlerts;
import dev.lookback.jobs.serve.job.ReplyRouter;
import dev.lookback.jobs.serve.job.ServeOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

/** The command {@code lookback serve}: the page and the HTTP API, over Kafka or an embedded job. */
@Command(
    name = "serve",
    customSynopsis = "lookback serve [OPTIONS] [--demo | FILE... | --bootstrap-server HOST:PORT]",
    description = "Serve the page and the HTTP API, until it is interrupted.",
    footer =
        "%nWithout a broker it runs a job of its own, which follows each FILE as tail -F does.")
public final class ServeCommand implements Callable<Integer> {
  private final Console console;
  private final ConfigLoader loader;

  @Parameters(hidden = true)
  private List<String> files = new ArrayList<>();

  @Option(names = "--demo", description = "Serve a live sample of three tenants.")
  private boolean demo;

  @Mixin private final BrokerFlag broker = new BrokerFlag();

  @Option(names = "--port", paramLabel = "N", description = "The port; 0 takes a free one (8080).")
  private int port = 8080;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Where to listen (127.0.0.1). Beyond loopback it needs --tokens.")
  private String host = "127.0.0.1";

  @Option(
      names = "--tokens",
      paramLabel = "FILE",
      description = "Ask for tokens, which \"lookback token\" makes.")
  private @Nullable String tokensFile;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "How long to wait for the broker, and for the job (10s).")
  private Duration timeout = Duration.ofSeconds(10);

  @Option(
      names = "--rules",
      paramLabel = "FILE",
      description = "Rules for all keys of the embedded job.")
  void rules(String file) {
    settings.set(JobOptions.RULES_FILE.key(), file);
  }

  @Mixin private final ReceiverFlags receiverFlags = new ReceiverFlags();
  @Mixin private final TimeFlags timeFlags = new TimeFlags();
  @Mixin private final FileFlags fileFlags = new FileFlags();
  @Mixin private final JoinFlags joinFlags = new JoinFlags();
  @Mixin private final SettingsFlags.ForJob settings = new SettingsFlags.ForJob();
  @Spec private @Nullable CommandSpec spec;

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public ServeCommand(Console console, ConfigLoader loader) {
    this.console = console;
    this.loader = loader;
  }

  @Override
  public Integer call() throws Exception {
    Configuration config = broker.applyTo(settings.load(loader));
    ServeOptions.check(config);
    boolean usesKafka = usesKafka(config);
    InetAddress address = address();
    TokenFile tokens = tokensFile == null ? null : new TokenFile(tokensFile, console::warn);
    List<Receiver> receivers = receiverFlags.receivers(config);
    ReplyRouter router = new ReplyRouter(timeout);
    RecentAlerts alerts = new RecentAlerts(config.get(ServeOptions.ALERT_MEMORY));
    try (Workers workers = new Workers();
        WebServer server = new WebServer(address, port, config);
        KafkaLink kafka = usesKafka ? connect(config, router, alerts, receivers, workers) : null) {
      JobLink job = kafka != null ? kafka : embed(config, router, alerts, receivers, workers);
      if (job != null) {
        String url =
            server.start(new Backend(job, router, alerts, config, timeout), tokens, console::warn);
        console.warn("serving " + url + "; Ctrl-C ends it");
        if (demo) {
          console.warn(
              "somebody attacked acme 25 minutes ago: search for \"Failed password\", and make it a rule");
        }
        workers.awaitEnd();
      }
    }
    return 0;
  }

  /** Returns which job to serve, and refuses the flags that would have no effect on it. */
  private boolean usesKafka(Configuration config) {
    ParseResult given = requireNonNull(spec).commandLine().getParseResult();
    if (Stream.of(demo, !files.isEmpty(), given.hasMatchedOption("--bootstrap-server"))
            .filter(each -> each)
            .count()
        > 1) {
      throw new BadInputException("give only one of --demo, FILE... and --bootstrap-server");
    }
    boolean usesKafka =
        !demo
            && files.isEmpty()
            && (config.contains(KafkaOptions.BOOTSTRAP_SERVERS)
                || config.contains(KafkaOptions.PROPERTIES_FILE)
                || config.contains(KafkaOptions.PROPERTIES));
    for (OptionSpec flag : given.matchedOptions()) {
      String name = flag.longestName();
      if (usesKafka && name.matches("--(rules|window|delay|framing|state-backend|parallelism)")) {
        throw new BadInputException(
            name + " is for an embedded job; give the setting to the Kafka job itself");
      }
      if (files.isEmpty()
          && name.matches("--(year|time-.*|encoding|strip-colors|multiline|record-start)")) {
        throw new BadInputException(name + " is for the files to follow, and none was named");
      }
    }
    return usesKafka;
  }

  private InetAddress address() {
    if (port < 0 || port > 0xFFFF) {
      throw new BadInputException("--port must be from 0 to 65535, not " + port);
    }
    InetAddress address;
    try {
      address = InetAddress.getAllByName(host)[0];
    } catch (UnknownHostException e) {
      throw new BadInputException(
          "--host " + Suggestions.quote(host) + " is no address of this machine");
    }
    if (!address.isLoopbackAddress()) {
      if (tokensFile == null) {
        throw new BadInputException(
            "without --tokens, serve listens only on loopback; \"lookback token\" makes a token");
      }
      console.warn(
          "warning: this server speaks plain HTTP; put a proxy with TLS in front of it, or tokens can be overheard");
    }
    return address;
  }

  private KafkaLink connect(
      Configuration config,
      ReplyRouter router,
      RecentAlerts alerts,
      List<Receiver> receivers,
      Workers workers)
      throws InterruptedException {
    KafkaSettings kafka = new KafkaSettings(config);
    kafka.warnings().forEach(console::warn);
    Topics.require(kafka, timeout);
    console.warn("in front of the Kafka job on " + kafka.bootstrapServers());
    AlertsCommand.deliver(receivers, kafka, AlertSelection.ALL, timeout, workers, console::warn);
    return new KafkaLink(kafka, config, timeout, router, alerts, workers, console::warn);
  }

  /** Starts the embedded job, and returns it once it has its first text, or null after Ctrl-C. */
  private @Nullable JobLink embed(
      Configuration config,
      ReplyRouter router,
      RecentAlerts alerts,
      List<Receiver> receivers,
      Workers workers)
      throws IOException, ExecutionException {
    EmbeddedJob job = new EmbeddedJob(config, router, timeout, console::warn);
    Feed feed = demo ? new DemoFeed() : fileFeed(config);
    console.warn(
        "the job runs in this process, and nothing outlasts it: its text, rules and alerts end with it");
    Consumer<Alert<String>> listeners = alerts::add;
    for (Receiver receiver : receivers) {
      SpooledAlerts queue = new SpooledAlerts();
      listeners = listeners.andThen(queue::add);
      workers.start("delivery", new Delivery(queue, receiver, console::warn));
      console.warn("delivering alerts to " + receiver.endpoint());
    }
    alerts.markLoaded();
    Consumer<Alert<String>> everyListener = listeners;
    workers.start("job", () -> job.run(everyListener, console::warn));
    CompletableFuture<Void> loaded = new CompletableFuture<>();
    workers.start("feed", () -> job.follow(feed, () -> loaded.complete(null)));
    return workers.await(loaded) ? job : null;
  }

  private Feed fileFeed(Configuration config) {
    // A wrong flag is reported now, and not when a file first has text.
    timeFlags.options(config);
    fileFlags.encoding();
    joinFlags.check();
    FollowSetup setup =
        new FollowSetup(
            fileFlags,
            joinFlags,
            () -> timeFlags.options(config),
            config.get(LookbackOptions.WINDOW),
            config.get(LookbackOptions.MAX_RECORD),
            console::warn);
    return new FileFeed(
        files.stream().distinct().toList(),
        setup,
        files.isEmpty() ? Duration.ZERO : config.get(LookbackOptions.MAX_OUT_OF_ORDERNESS));
  }
}
