package dev.lookback.jobs.serve.http;

import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.serve.access.TokenFile;
import dev.lookback.jobs.serve.job.ServeOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.configuration.ReadableConfig;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP server. It takes its port before the job starts, so that a taken port is reported at
 * once.
 */
public final class WebServer implements AutoCloseable {
  /** A connection on which a read or a write makes no progress for this long is closed. */
  private static final Duration IDLE_TIMEOUT = Duration.ofSeconds(30);

  /** For Jetty's own work, and for refusing requests while the quotas are used up. */
  private static final int SPARE_THREADS = 64;

  private static final int ACCEPT_QUEUE = 1024;

  private final Server server;
  private final ServerConnector connector;
  private final InetAddress address;

  /** Binds the port, or any free one if it is 0. */
  public WebServer(InetAddress address, int port, ReadableConfig config) {
    this.address = address;
    QueuedThreadPool threads =
        new QueuedThreadPool(
            config.get(ServeOptions.MAX_REQUESTS)
                + config.get(ServeOptions.MAX_STREAMS)
                + SPARE_THREADS);
    threads.setName("lookback-http");
    threads.setDaemon(true);
    threads.setStopTimeout(1000);
    server = new Server(threads);
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    // Jetty would otherwise take a header for an earlier one that differs only in case.
    http.setHeaderCacheCaseSensitive(true);
    connector = new ServerConnector(server, new HttpConnectionFactory(http));
    connector.setHost(address.getHostAddress());
    connector.setPort(port);
    connector.setIdleTimeout(IDLE_TIMEOUT.toMillis());
    connector.setAcceptQueueSize(ACCEPT_QUEUE);
    server.addConnector(connector);
    server.setErrorHandler(
        (request, response, callback) -> {
          Dispatcher.secure(response);
          response.getHeaders().put("Content-Type", Call.JSON);
          response.write(
              true,
              ByteBuffer.wrap(Call.rejection(HttpStatus.getMessage(response.getStatus()))),
              callback);
          return true;
        });
    try {
      connector.open();
    } catch (IOException e) {
      throw new BadInputException(
          "cannot listen on %s port %d: %s; name another with --port"
              .formatted(
                  address.getHostAddress(), port, ExceptionUtils.getRootCause(e).getMessage()));
    }
  }

  /**
   * Starts to answer, and returns the page's address. Without tokens, everybody may do everything.
   */
  public String start(Backend backend, @Nullable TokenFile tokens, Consumer<String> messages)
      throws Exception {
    server.setHandler(new Dispatcher(backend, tokens, messages));
    server.start();
    String host = address.getHostAddress();
    return "http://"
        + (host.contains(":") ? "[" + host + "]" : host)
        + ":"
        + connector.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    try {
      server.stop();
    } catch (Exception e) {
      throw new IOException("the server did not stop", e);
    } finally {
      connector.close();
    }
  }
}
