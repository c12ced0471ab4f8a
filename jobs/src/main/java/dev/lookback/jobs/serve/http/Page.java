package dev.lookback.jobs.serve.http;

import static java.util.Objects.requireNonNull;

import dev.lookback.jobs.serve.job.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;

/** The files that ship in the jar: the page, and the description of the API. */
final class Page {
  /** Lets the page run only its own files, and forbids it to turn a string into markup. */
  static final String CONTENT_SECURITY_POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; worker-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types marks-worker";

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "svg", "image/svg+xml");

  private Page() {}

  /** Sends the file at a request's path, or throws a {@link Refusal}. */
  static void send(Call call, String path) throws IOException {
    String name = path.equals("/") ? "/index.html" : path;
    String type =
        name.matches("/[a-z-]+\\.[a-z]+") ? TYPES.get(name.substring(name.indexOf('.') + 1)) : null;
    if (type == null || Page.class.getResource("page" + name) == null) {
      throw new Refusal(
          HttpStatus.NOT_FOUND_404, "there is no such route; /api/openapi.json lists them");
    }
    call.send(HttpStatus.OK_200, type, read("page" + name));
  }

  static byte[] read(String name) throws IOException {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return in.readAllBytes();
    }
  }
}
