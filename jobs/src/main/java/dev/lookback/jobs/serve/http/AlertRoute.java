package dev.lookback.jobs.serve.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.serve.access.Grant;
import dev.lookback.jobs.serve.job.RecentAlerts;
import dev.lookback.jobs.serve.job.Refusal;
import dev.lookback.jobs.serve.job.ServeOptions;
import dev.lookback.jobs.time.Moments;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Predicate;
import org.apache.flink.configuration.MemorySize;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** {@code GET /api/alerts}: lists the caller's alerts, or streams them as server-sent events. */
final class AlertRoute {
  static final String EVENT_STREAM = "text/event-stream";

  /** Only a write shows that a reader has gone, so a quiet stream sends a comment this often. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(2);

  private final Call call;
  private final Backend backend;
  private final Predicate<String> keys;
  private final long since;
  private final int limit;
  private final MemorySize maxReply;

  AlertRoute(Call call, Grant grant, Backend backend) {
    this.call = call;
    this.backend = backend;
    String key = call.parameter("key");
    if (key != null) {
      grant.checkKey(EventReader.name(key, "key"));
    }
    keys = key == null ? grant::reaches : key::equals;
    since = since(call.parameter("since"), JobOptions.zone(backend.config()));
    String most = call.parameter("limit");
    if (most != null && !most.matches("\\d{1,9}")) {
      throw new BadInputException("\"limit\" must be a whole number below a billion");
    }
    limit = most == null ? Integer.MAX_VALUE : Integer.parseInt(most);
    maxReply = backend.config().get(ServeOptions.MAX_REPLY);
  }

  void list() throws IOException, InterruptedException {
    backend.alerts().awaitLoaded(backend.timeout());
    call.sendLines(
        HttpStatus.OK_200,
        CommandRoute.JSON_LINES,
        admit(backend.alerts().past(keys, since, limit)));
  }

  /** Streams until the reader goes, or {@code stillAllowed} throws a {@link Refusal}. */
  void stream(Runnable stillAllowed) throws IOException, InterruptedException {
    backend.alerts().awaitLoaded(backend.timeout());
    try (RecentAlerts.Follower follower = backend.alerts().follow(keys, since, limit, maxReply)) {
      List<byte[]> past = admit(follower.past());
      call.response.getHeaders().put("X-Accel-Buffering", "no");
      try (OutputStream out = call.begin(HttpStatus.OK_200, EVENT_STREAM)) {
        for (byte[] alert : past) {
          writeEvent(out, "data: ", alert);
        }
        try {
          for (byte[] alert = null; ; alert = follower.next(HEARTBEAT)) {
            stillAllowed.run();
            writeEvent(
                out, alert == null ? ": live" : "data: ", alert == null ? new byte[0] : alert);
            out.flush();
          }
        } catch (Refusal e) {
          writeEvent(out, "event: rejected\ndata: ", Call.rejection(e.getMessage()));
        }
      }
    }
  }

  private List<byte[]> admit(RecentAlerts.Past past) {
    if (Call.bytesOf(past.alerts()) > maxReply.getBytes()) {
      throw Refusal.replyTooLong(maxReply, "narrow it with key, since or limit");
    }
    call.response.getHeaders().put("Lookback-Dropped", past.dropped());
    return past.alerts();
  }

  private static void writeEvent(OutputStream out, String prefix, byte[] json) throws IOException {
    out.write(prefix.getBytes(UTF_8));
    out.write(json);
    out.write('\n');
    out.write('\n');
  }

  /** A list of alerts has no place for a warning, so it goes into a header. */
  private long since(@Nullable String text, ZoneId zone) {
    try {
      return text == null
          ? Long.MIN_VALUE
          : Moments.parse(
              text,
              zone,
              sentence -> call.response.getHeaders().put("Lookback-Warning", "since: " + sentence));
    } catch (BadInputException e) {
      throw e.at("since");
    }
  }
}
