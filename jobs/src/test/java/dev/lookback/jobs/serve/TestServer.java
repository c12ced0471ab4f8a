package dev.lookback.jobs.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lookback.jobs.RunningCommand;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * {@code lookback serve} on a free port of loopback. Every reply is held to the API's description.
 */
public final class TestServer extends RunningCommand {
  public static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  public final URI address;

  public record Reply(int status, String body, HttpHeaders headers) {
    public List<JsonNode> lines() {
      return body.lines().map(TestServer::parse).toList();
    }

    public JsonNode last() {
      return lines().get(lines().size() - 1);
    }

    public void assertRefused(int expected, String reason) {
      assertThat(status).as(body).isEqualTo(expected);
      assertThat(last().path("reason").asText()).contains(reason);
    }
  }

  public TestServer(Object... args) {
    super(
        Stream.concat(Stream.of("serve", "--port", 0, "--timeout", "1min"), Stream.of(args))
            .toArray());
    awaitMessage("Ctrl-C ends it");
    address = URI.create(err().replaceFirst("(?s).*serving (\\S+);.*", "$1"));
  }

  public static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends a command, in which single quotes stand for double ones. */
  public Reply command(String json, String... headers) {
    return post("/api/commands", json.replace('\'', '"'), headers);
  }

  public Reply text(String key, String lines, String... headers) {
    return post("/api/text?key=" + URLEncoder.encode(key, UTF_8), lines, headers);
  }

  public Reply post(String path, String body, String... headers) {
    return send("POST", path, body.getBytes(UTF_8), headers);
  }

  public Reply get(String path, String... headers) {
    return send("GET", path, new byte[0], headers);
  }

  public Reply send(String method, String path, byte[] body, String... headers) {
    HttpResponse<String> response =
        CLIENT
            .sendAsync(request(method, path, body, headers), HttpResponse.BodyHandlers.ofString())
            .join();
    Reply reply = new Reply(response.statusCode(), response.body(), response.headers());
    ApiDescription.check(method, response.uri().getPath(), reply);
    return reply;
  }

  /** Opens a stream of alerts. */
  public Events stream(String path, String... headers) {
    String[] all =
        Stream.concat(Stream.of(headers), Stream.of("Accept", "text/event-stream"))
            .toArray(String[]::new);
    return new Events(
        CLIENT
            .sendAsync(
                request("GET", path, new byte[0], all), HttpResponse.BodyHandlers.ofInputStream())
            .join());
  }

  private HttpRequest request(String method, String path, byte[] body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(address.resolve(path))
            .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
    return (headers.length == 0 ? request : request.headers(headers)).build();
  }

  public static final class Events implements AutoCloseable {
    public final int status;
    private final InputStream body;
    private final BufferedReader lines;

    Events(HttpResponse<InputStream> response) {
      status = response.statusCode();
      body = response.body();
      lines = new BufferedReader(new InputStreamReader(body, UTF_8));
    }

    /** Returns the events before the first comment. */
    public List<JsonNode> past() throws IOException {
      List<JsonNode> events = new ArrayList<>();
      for (String line = lines.readLine(); !line.startsWith(":"); line = lines.readLine()) {
        if (line.startsWith("data: ")) {
          events.add(parse(line.substring(6)));
        }
      }
      return events;
    }

    /** Returns the next event. The server's heartbeats bound the wait. */
    public JsonNode next() {
      return parse(
          lines
              .lines()
              .limit(120)
              .filter(line -> line.startsWith("data: "))
              .findFirst()
              .orElseThrow()
              .substring(6));
    }

    @Override
    public void close() throws IOException {
      body.close();
    }
  }
}
