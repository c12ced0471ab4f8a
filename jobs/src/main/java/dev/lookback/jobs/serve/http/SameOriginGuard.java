package dev.lookback.jobs.serve.http;

import dev.lookback.jobs.serve.job.Refusal;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpStatus;

/**
 * Protects a server without tokens from other sites, which can make a visitor's browser send
 * requests to loopback.
 */
final class SameOriginGuard {
  /** Any port will do, so that a tunnel works. No name is resolved. */
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)])(:\\d{1,5})?");

  private SameOriginGuard() {}

  /** Throws a {@link Refusal} for a request that another site may have caused. */
  static void check(Call call, boolean isApi) {
    // A site can point its own name at 127.0.0.1. Its requests then have that name as their Host.
    String host = call.header("Host");
    if (host == null || !LOOPBACK.matcher(host).matches()) {
      throw forbidden("a Host such as 127.0.0.1 or localhost");
    }
    String origin = call.header("Origin");
    String site = call.header("Sec-Fetch-Site");
    if ((origin != null && !origin.equalsIgnoreCase("http://" + host))
        || (isApi && site != null && !site.matches("same-origin|none"))) {
      throw forbidden("its own Origin");
    }
  }

  private static Refusal forbidden(String wanted) {
    return new Refusal(
        HttpStatus.FORBIDDEN_403,
        "without --tokens, this server answers only requests with " + wanted);
  }
}
