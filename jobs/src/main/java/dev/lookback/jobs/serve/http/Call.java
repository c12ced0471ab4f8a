package dev.lookback.jobs.serve.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.input.TextInput;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.serve.job.Refusal;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.MemorySize;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Fields;
import org.jspecify.annotations.Nullable;

/** One request and its response, with blocking reads and writes. */
final class Call {
  static final String JSON = "application/json";

  /** The {@code source} of a request's rejection. */
  static final String SOURCE = "request";

  private static final long MAX_SKIPPED_BYTES = 64 << 20;
  private static final int BUFFER_BYTES = 32 << 10;

  final Request request;
  final Response response;
  private final InputStream body;

  Call(Request request, Response response) {
    this.request = request;
    this.response = response;
    body = Content.Source.asInputStream(request);
  }

  @Nullable String header(String name) {
    return request.getHeaders().get(name);
  }

  /** Refuses an unknown or a repeated parameter, which would otherwise be ignored in silence. */
  void checkParameters(List<String> known) {
    for (Fields.Field field : parameters()) {
      if (!known.contains(field.getName())) {
        throw new BadInputException(
            "unknown parameter "
                + Suggestions.quote(field.getName())
                + Suggestions.didYouMean(field.getName(), known));
      }
      if (field.getValues().size() > 1) {
        throw new BadInputException(Suggestions.quote(field.getName()) + " is given twice");
      }
    }
  }

  @Nullable String parameter(String name) {
    return parameters().getValue(name);
  }

  /** Reads the body as a file is read: unpacked, and as UTF-8 without a byte-order mark. */
  byte[] body(ConfigOption<MemorySize> setting, MemorySize limit) {
    boolean waitsForConsent = header("Expect") != null && request.getLength() > limit.getBytes();
    try {
      if (!waitsForConsent) {
        int enough = (int) Math.min(limit.getBytes() + 1, Integer.MAX_VALUE);
        byte[] bytes = TextInput.open(TextInput.STANDARD_INPUT, body, charset()).readNBytes(enough);
        if (bytes.length < enough) {
          return bytes;
        }
        // A client that is still sending would see a broken connection instead of the reason.
        IOUtils.skip(body, MAX_SKIPPED_BYTES);
      }
    } catch (IOException e) {
      throw TextInput.unreadable("the body", e);
    }
    throw new Refusal(
        HttpStatus.PAYLOAD_TOO_LARGE_413,
        String.valueOf(BadInputException.overLimit("the body", setting.key(), limit).getMessage()));
  }

  /**
   * Sets the status and the type, and returns the stream for the body. Closing it ends the reply.
   */
  OutputStream begin(int status, String type) {
    if (!request.consumeAvailable()) {
      // Jetty will close the connection because of the unread body, so the client must not reuse
      // it.
      response.getHeaders().put(HttpHeader.CONNECTION, "close");
    }
    response.setStatus(status);
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, type);
    return new BufferedOutputStream(Content.Sink.asOutputStream(response), BUFFER_BYTES);
  }

  void send(int status, String type, byte[] content) throws IOException {
    response.getHeaders().put(HttpHeader.CONTENT_LENGTH, content.length);
    try (OutputStream out = begin(status, type)) {
      out.write(content);
    }
  }

  void sendLines(int status, String type, List<byte[]> lines) throws IOException {
    response.getHeaders().put(HttpHeader.CONTENT_LENGTH, bytesOf(lines));
    try (OutputStream out = begin(status, type)) {
      for (byte[] line : lines) {
        out.write(line);
        out.write('\n');
      }
    }
  }

  static long bytesOf(List<byte[]> lines) {
    return lines.stream().mapToLong(line -> line.length + 1L).sum();
  }

  static byte[] rejection(@Nullable String reason) {
    return JsonWriter.result(
        new Rejection<>(null, null, String.valueOf(reason), new Origin(SOURCE, "")));
  }

  private Fields parameters() {
    try {
      return Request.extractQueryParameters(request, UTF_8);
    } catch (RuntimeException e) {
      throw new BadInputException("the parameters are not percent-encoded UTF-8");
    }
  }

  private @Nullable Charset charset() {
    String packing = header("Content-Encoding");
    if (packing != null && !packing.matches("(?i)identity|gzip")) {
      throw new BadInputException(
          "the Content-Encoding " + Suggestions.quote(packing) + " is not read; only gzip is");
    }
    try {
      return Request.getCharset(request);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("the Content-Type names an unknown charset");
    }
  }
}
