package dev.lookback.bench.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Result;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.client.JobClient;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/**
 * Measures the time from request to answer over HTTP, on full windows. Through Kafka, the peer is
 * the bare client, which takes turns with HTTP on the same cluster. Any failed request or wrong
 * count ends the benchmark.
 */
public final class HttpLatency implements Experiment {
  private static final int TENANTS = 4;
  private static final int PATTERN_BYTES = 16;
  private static final int QUESTIONS = 1000;
  private static final int ROUNDS = 3;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** So many clients, each of which pauses for this long on average after each answer. */
  private record Load(String name, int clients, int pauseMillis) {}

  private static final List<Load> LOADS =
      List.of(
          new Load("50_clients", 50, 0),
          new Load("50_pausing_clients", 50, 1000),
          new Load("1_client", 1, 50));

  private record Question(String key, Query query, long count) {}

  private interface Client {
    Result<String> ask(Command<String> command) throws IOException, InterruptedException;
  }

  private final List<Question> questions = new ArrayList<>();
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private long seconds;

  @Override
  public void measure(Run run) throws Exception {
    seconds = run.option("seconds", 8);
    List<String> streams;
    try (LocalCluster cluster = new LocalCluster()) {
      KafkaSettings kafka = cluster.up();
      streams = fill(kafka, LogCorpus.load(run.data()));
      draw(streams);
      compare(run, kafka);
    }
    measureEmbedded(run, streams);
  }

  private static List<String> fill(KafkaSettings kafka, LogCorpus corpus)
      throws InterruptedException {
    try (TextLoad load = new TextLoad(kafka, corpus, TENANTS);
        JobClient client = new JobClient(kafka, PATIENCE)) {
      load.fill(CommandLatency.window());
      new CommandLatency().awaitText(client, load);
      return IntStream.range(0, TENANTS)
          .mapToObj(tenant -> load.stream(tenant).toString())
          .toList();
    }
  }

  private void draw(List<String> streams) {
    Random random = new Random(1);
    for (int tenant = 0; tenant < TENANTS; tenant++) {
      String window =
          streams.get(tenant).substring(streams.get(tenant).length() - CommandLatency.window());
      for (int i = 0; i < QUESTIONS / TENANTS; i++) {
        int from = random.nextInt(window.length() - PATTERN_BYTES);
        String pattern = window.substring(from, from + PATTERN_BYTES);
        Query query = Query.of(Match.pattern(List.of(Literal.of(pattern.getBytes(ISO_8859_1)))));
        questions.add(
            new Question(TextLoad.name(tenant), query, CommandLatency.countIn(window, pattern)));
      }
    }
  }

  private void compare(Run run, KafkaSettings kafka) throws Exception {
    for (Load load : LOADS) {
      Histogram overHttp = new Histogram(3);
      Histogram bare = new Histogram(3);
      // The rounds up to 0 warm both sides up.
      for (int round = load.equals(LOADS.get(0)) ? -2 : 0; round <= ROUNDS; round++) {
        Histogram first =
            time(load, Collections.nCopies(load.clients(), clientOf(LocalCluster.SERVER)));
        Histogram second = timeBare(load, kafka);
        if (round > 0) {
          overHttp.add(first);
          bare.add(second);
        }
      }
      report(run, "kafka_http_" + load.name(), overHttp);
      report(run, "kafka_bare_" + load.name(), bare);
      run.figure(
          "http_vs_bare_" + load.name(),
          (double) overHttp.getValueAtPercentile(50) / bare.getValueAtPercentile(50));
    }
  }

  /** The clients are new in each round, because an idle one would first have to catch up. */
  private Histogram timeBare(Load load, KafkaSettings kafka) throws Exception {
    List<JobClient> clients =
        Stream.generate(() -> new JobClient(kafka, PATIENCE)).limit(load.clients()).toList();
    try {
      return time(
          load,
          clients.stream().<Client>map(client -> command -> client.ask(command).get(0)).toList());
    } finally {
      clients.forEach(JobClient::close);
    }
  }

  private void measureEmbedded(Run run, List<String> streams) throws Exception {
    Path program = Path.of(System.getProperty("lookback.root"), "bin/lookback");
    Process server =
        new ProcessBuilder(program.toString(), "serve", "--port", "0")
            .redirectErrorStream(true)
            .start();
    try {
      URI address =
          URI.create(
              server
                  .inputReader()
                  .lines()
                  .filter(line -> line.contains("serving http"))
                  .findFirst()
                  .orElseThrow()
                  .replaceFirst(".*serving (\\S+);.*", "$1"));
      for (int tenant = 0; tenant < TENANTS; tenant++) {
        String stream = streams.get(tenant);
        int middle = stream.indexOf('\n', stream.length() / 2) + 1;
        for (String half : List.of(stream.substring(0, middle), stream.substring(middle))) {
          post(
              address.resolve("/api/text?key=" + TextLoad.name(tenant)),
              half.getBytes(ISO_8859_1),
              204);
        }
      }
      for (Load load : LOADS) {
        Histogram micros = new Histogram(3);
        for (int round = load.equals(LOADS.get(0)) ? -2 : 1; round <= ROUNDS; round++) {
          Histogram measured = time(load, Collections.nCopies(load.clients(), clientOf(address)));
          if (round > 0) {
            micros.add(measured);
          }
        }
        report(run, "embedded_" + load.name(), micros);
      }
    } finally {
      server.destroy();
      server.waitFor();
    }
  }

  private Client clientOf(URI server) {
    return command ->
        ResultReader.read(
            post(
                server.resolve("/api/commands"), JsonWriter.commandWithoutTimestamp(command), 200));
  }

  private byte[] post(URI target, byte[] body, int status)
      throws IOException, InterruptedException {
    HttpResponse<byte[]> response =
        http.send(
            HttpRequest.newBuilder(target)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body))
                .build(),
            HttpResponse.BodyHandlers.ofByteArray());
    if (response.statusCode() != status) {
      throw new IOException(response.statusCode() + ": " + new String(response.body(), UTF_8));
    }
    return response.body();
  }

  /** Runs one round, and returns the microseconds that its requests took. */
  private Histogram time(Load load, List<Client> clients)
      throws InterruptedException, ExecutionException {
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
    ExecutorService threads = Executors.newFixedThreadPool(clients.size());
    try {
      Histogram all = new Histogram(3);
      for (Future<Histogram> each :
          threads.invokeAll(
              clients.stream()
                  .<Callable<Histogram>>map(client -> () -> askUntil(end, client, load))
                  .toList())) {
        all.add(each.get());
      }
      return all;
    } finally {
      threads.shutdownNow();
    }
  }

  private Histogram askUntil(long end, Client client, Load load)
      throws IOException, InterruptedException {
    Histogram micros = new Histogram(3);
    Random random = ThreadLocalRandom.current();
    while (System.nanoTime() - end < 0) {
      Thread.sleep(random.nextInt(2 * load.pauseMillis() + 1));
      Question question = questions.get(random.nextInt(questions.size()));
      long began = System.nanoTime();
      Result<String> result =
          client.ask(
              Command.query(question.key(), 0, UUID.randomUUID().toString(), question.query()));
      micros.recordValue((System.nanoTime() - began) / 1000);
      Run.checkAnswer("the count", question.count(), ((Answer<String>) result).count());
    }
    return micros;
  }

  private static void report(Run run, String name, Histogram micros) {
    run.figure(name + "_median_ms", micros.getValueAtPercentile(50) / 1000.0);
    run.detail(name + "_p99", micros.getValueAtPercentile(99) / 1000.0, "ms");
    run.detail(name + "_requests", (double) micros.getTotalCount(), "answered, none failed");
  }
}
