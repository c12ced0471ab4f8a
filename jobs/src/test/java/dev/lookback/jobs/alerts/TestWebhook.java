package dev.lookback.jobs.alerts;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.lookback.jobs.serve.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToIntFunction;

/** A receiver on loopback that remembers what it has taken. */
public final class TestWebhook implements AutoCloseable {
  public final List<JsonNode> taken = new CopyOnWriteArrayList<>();
  public final AtomicInteger attempts = new AtomicInteger();
  public volatile ToIntFunction<JsonNode> status = body -> 200;
  public volatile String latestRequest;

  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);

  public TestWebhook() throws IOException {
    server.createContext(
        "/",
        exchange -> {
          JsonNode body = TestServer.JSON.readTree(exchange.getRequestBody());
          latestRequest =
              exchange.getRequestURI()
                  + " "
                  + exchange.getRequestHeaders().getFirst("Authorization");
          int code = status.applyAsInt(body);
          if (code == 200) {
            taken.add(body);
          }
          attempts.incrementAndGet();
          exchange.sendResponseHeaders(code, -1);
          exchange.close();
        });
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Returns all values of a field in what was taken. */
  public List<String> values(String field) {
    return taken.stream().flatMap(body -> body.findValuesAsText(field).stream()).toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
