package dev.lookback.jobs.serve.http;

import dev.lookback.LookbackOptions;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.LineReader;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.serve.access.Grant;
import dev.lookback.jobs.serve.job.Refusal;
import dev.lookback.jobs.serve.job.ServeOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** {@code POST /api/text}: appends the body's lines to a key. A bad line refuses them all. */
final class TextRoute {
  /** Each line takes heap of its own, however short it is. */
  private static final int MAX_LINES = 500_000;

  private TextRoute() {}

  static void handle(Call call, Grant grant, Backend backend)
      throws IOException, InterruptedException {
    grant.checkWrite();
    String key = call.parameter("key");
    if (key == null) {
      throw new BadInputException("\"key\" is missing; name the tenant as in /api/text?key=acme");
    }
    grant.checkKey(EventReader.name(key, "key"));
    byte[] body = call.body(ServeOptions.MAX_TEXT, backend.config().get(ServeOptions.MAX_TEXT));
    MemorySize maxRecord = backend.config().get(LookbackOptions.MAX_RECORD);
    List<byte[]> records = new ArrayList<>();
    try (LineReader lines = new LineReader(new ByteArrayInputStream(body), maxRecord.getBytes())) {
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        if (lines.isCut()) {
          throw tooLarge(
              BadInputException.overLimit(
                      "line " + lines.number(), LookbackOptions.MAX_RECORD.key(), maxRecord)
                  .getMessage());
        }
        if (lines.number() > MAX_LINES) {
          throw tooLarge("the body is past the limit of " + MAX_LINES + " lines");
        }
        records.add(line);
      }
    }
    backend.job().append(key, records);
    call.response.setStatus(HttpStatus.NO_CONTENT_204);
  }

  private static Refusal tooLarge(@Nullable String reason) {
    return new Refusal(HttpStatus.PAYLOAD_TOO_LARGE_413, reason + "; nothing was taken");
  }
}
