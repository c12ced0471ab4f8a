package dev.lookback.jobs.kafka;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.utils.Time;

/**
 * A real Kafka broker in this JVM, on loopback. It has one plain listener and one that requires
 * SASL.
 */
public final class Broker implements AutoCloseable {
  static final String PASSWORD = "correct-horse";

  private static final Set<Integer> HANDED_OUT = new HashSet<>();

  public final String address = "127.0.0.1:" + freePort();
  final String saslAddress = "127.0.0.1:" + freePort();

  private final Properties properties = new Properties();
  private KafkaRaftServer server;

  /** Starts a broker. {@code settings} replace its properties. */
  Broker(Path folder, Map<String, String> settings) throws IOException {
    try (InputStream in = Files.newInputStream(Path.of("../conf/local-cluster/kafka.properties"))) {
      properties.load(in);
    }
    String controller = "127.0.0.1:" + freePort();
    String listeners = "PLAINTEXT://" + address + ",SASL://" + saslAddress;
    properties.put("listeners", listeners + ",CONTROLLER://" + controller);
    properties.put("advertised.listeners", listeners);
    properties.put("controller.quorum.voters", "1@" + controller);
    properties.merge(
        "listener.security.protocol.map", ",SASL:SASL_PLAINTEXT", (a, b) -> "" + a + b);
    properties.put("listener.name.sasl.sasl.enabled.mechanisms", "PLAIN");
    properties.put(
        "listener.name.sasl.plain.sasl.jaas.config", jaas("user_lookback=\"" + PASSWORD + "\""));
    properties.put("log.dirs", folder.resolve("kafka").toString());
    properties.put("log.cleaner.backoff.ms", "200");
    properties.putAll(settings);
    Path file = folder.resolve("kafka.properties");
    try (OutputStream out = Files.newOutputStream(file)) {
      properties.store(out, null);
    }
    StorageTool.execute(
        new String[] {"format", "-t", "lookback-tests", "-c", file.toString()}, System.err);
    start();
  }

  static String jaas(String options) {
    return "org.apache.kafka.common.security.plain.PlainLoginModule required " + options + ";";
  }

  static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return HANDED_OUT.add(socket.getLocalPort()) ? socket.getLocalPort() : freePort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts the broker, also again after {@link #close}. */
  void start() {
    server = new KafkaRaftServer(KafkaConfig.fromProps(properties, false), Time.SYSTEM);
    server.startup();
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }
}
