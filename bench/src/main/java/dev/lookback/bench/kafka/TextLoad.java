package dev.lookback.bench.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.jobs.kafka.KafkaSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Sends the log corpus as several tenants' text, and keeps their streams for checking answers. */
final class TextLoad implements AutoCloseable {
  private final KafkaProducer<byte[], byte[]> producer;
  private final String topic;
  private final List<LogCorpus.Lines> cursors = new ArrayList<>();

  /**
   * Each tenant's stream, with one character for each byte. StringBuffer is used for its locking,
   * because one thread draws patterns while another sends text.
   */
  private final List<StringBuffer> streams = new ArrayList<>();

  @SuppressWarnings("JdkObsolete")
  TextLoad(KafkaSettings kafka, LogCorpus corpus, int tenants) {
    producer =
        new KafkaProducer<>(
            kafka.clientProperties(), new ByteArraySerializer(), new ByteArraySerializer());
    topic = kafka.textTopic();
    for (int tenant = 0; tenant < tenants; tenant++) {
      cursors.add(corpus.linesFrom((long) corpus.lineCount() * tenant / tenants));
      streams.add(new StringBuffer());
    }
  }

  static String name(int tenant) {
    return "tenant-" + tenant;
  }

  StringBuffer stream(int tenant) {
    return streams.get(tenant);
  }

  /** Sends text until each stream is at least this long. */
  void fill(long bytes) {
    for (int tenant = 0; tenant < streams.size(); tenant++) {
      while (stream(tenant).length() < bytes) {
        sendLine(tenant);
      }
    }
    producer.flush();
  }

  /** Sends records at the given total rate for the given time, to each tenant in turn. */
  void sustain(long recordsPerSecond, long seconds) throws InterruptedException {
    long start = System.nanoTime();
    for (long sent = 0; sent < recordsPerSecond * seconds; sent++) {
      TimeUnit.NANOSECONDS.sleep(
          start + sent * 1_000_000_000 / recordsPerSecond - System.nanoTime());
      sendLine((int) (sent % streams.size()));
    }
    producer.flush();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A send that fails shows as a wrong answer.
  private void sendLine(int tenant) {
    byte[] line = cursors.get(tenant).next();
    stream(tenant).append(new String(line, ISO_8859_1) + "\n");
    producer.send(new ProducerRecord<>(topic, name(tenant).getBytes(UTF_8), line));
  }

  @Override
  public void close() {
    producer.close();
  }
}
