package dev.lookback.jobs.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.jobs.input.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/**
 * A URL to which JSON is posted. Its path and its password may be secrets, so messages name only
 * its host and port.
 */
public final class Endpoint {
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final int EXCERPT_BYTES = 200;

  /**
   * The statuses that are about the message itself. Others, such as 401 and 404, would meet every
   * alert until somebody mends the setup, so no alert is given up for them.
   */
  private static final Set<Integer> FINAL_STATUSES = Set.of(400, 409, 413, 422);

  private final String kind;
  private final URI target;
  private final @Nullable String authorization;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();

  /**
   * Checks the URL. A user and password in it are sent as basic authentication.
   *
   * @param kind the name of the flag that gave it
   * @param path turns the URL's path into the one to post to
   */
  Endpoint(String kind, String url, UnaryOperator<String> path) {
    this.kind = kind;
    URI given = parse(kind, url);
    String user = given.getUserInfo();
    authorization =
        user == null ? null : "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8));
    target =
        URI.create(
            given.getScheme().toLowerCase(Locale.ROOT)
                + "://"
                + given.getRawAuthority().replaceFirst(".*@", "")
                + path.apply(given.getRawPath())
                + (given.getRawQuery() == null ? "" : "?" + given.getRawQuery()));
  }

  /** Returns a name that differs for each URL, and is the same for each password. */
  String identity() {
    return kind + " " + target;
  }

  /** Posts the JSON, and throws unless the reply has a 2xx status. It follows no redirect. */
  void post(byte[] json) throws IOException, InterruptedException, Receiver.RefusedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(target)
            .header("Content-Type", "application/json")
            .header("User-Agent", "lookback")
            .POST(HttpRequest.BodyPublishers.ofByteArray(json));
    if (authorization != null) {
      request.header("Authorization", authorization);
    }
    ByteArrayOutputStream excerpt = new ByteArrayOutputStream();
    Future<HttpResponse<Void>> reply =
        client.sendAsync(
            request.build(),
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                piece ->
                    piece.ifPresent(
                        bytes ->
                            excerpt.write(
                                bytes,
                                0,
                                Math.min(bytes.length, EXCERPT_BYTES - excerpt.size())))));
    int status = statusOf(reply);
    if (status / 100 != 2) {
      // An error page may repeat the path.
      String body = excerpt.toString(UTF_8).strip();
      String path = target.getRawPath();
      String answer =
          ("HTTP " + status + " " + (path.length() > 1 ? body.replace(path, "/...") : body))
              .strip();
      if (FINAL_STATUSES.contains(status)) {
        throw new Receiver.RefusedException(answer);
      }
      throw new IOException(answer);
    }
  }

  @Override
  public String toString() {
    return "the " + kind + " at " + target.getRawAuthority();
  }

  private static int statusOf(Future<HttpResponse<Void>> reply)
      throws IOException, InterruptedException {
    try {
      return reply.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS).statusCode();
    } catch (TimeoutException e) {
      throw new IOException("no reply within " + TIMEOUT.toSeconds() + " s", e);
    } catch (ExecutionException e) {
      throw new IOException(
          e.getCause() instanceof ConnectException
              ? "cannot connect"
              : ExceptionUtils.getRootCauseMessage(e),
          e);
    } finally {
      reply.cancel(true);
    }
  }

  private static URI parse(String kind, String url) {
    BadInputException fault =
        new BadInputException(
            "--"
                + kind
                + " needs a URL such as http://127.0.0.1:9093, whose host name has only letters, digits, dots and hyphens");
    try {
      URI uri = new URI(url);
      if (uri.getHost() == null
          || uri.getPort() > 0xFFFF
          || !String.valueOf(uri.getScheme()).matches("(?i)https?")) {
        throw fault;
      }
      return uri;
    } catch (URISyntaxException wouldQuoteTheUrl) {
      throw fault;
    }
  }
}
