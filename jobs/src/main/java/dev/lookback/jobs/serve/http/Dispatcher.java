package dev.lookback.jobs.serve.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.serve.access.Grant;
import dev.lookback.jobs.serve.access.TokenFile;
import dev.lookback.jobs.serve.job.Refusal;
import dev.lookback.jobs.serve.job.ServeOptions;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * Admits each request, and runs its route in the request's own thread. Whatever a caller waits for,
 * it holds only that thread and its own share of the quotas.
 */
final class Dispatcher extends Handler.Abstract {
  /** The name under which requests without a token share a quota. No token can have it. */
  private static final String ANONYMOUS = "";

  private final Backend backend;
  private final @Nullable TokenFile tokens;
  private final Consumer<String> messages;
  private final Quota requests;
  private final Quota streams;
  private final CommandRoute commands;
  private final HealthCheck health;

  Dispatcher(Backend backend, @Nullable TokenFile tokens, Consumer<String> messages) {
    this.backend = backend;
    this.tokens = tokens;
    this.messages = messages;
    requests = new Quota("requests", ServeOptions.MAX_REQUESTS, backend.config(), tokens != null);
    streams = new Quota("streams", ServeOptions.MAX_STREAMS, backend.config(), tokens != null);
    commands = new CommandRoute(backend);
    health = new HealthCheck(backend);
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) {
    // Waiting for the job is not idleness. A stalled read or write still times out.
    request.addIdleTimeoutListener(timeout -> false);
    secure(response);
    try {
      answer(new Call(request, response));
      callback.succeeded();
    } catch (IOException | InterruptedException callerOrServerHasGone) {
      callback.failed(callerOrServerHasGone);
    } catch (RuntimeException e) {
      messages.accept("a request has failed: " + ExceptionUtils.getRootCauseMessage(e));
      callback.failed(e);
    }
    return true;
  }

  /** Sets the headers that every response has. */
  static void secure(Response response) {
    response
        .getHeaders()
        .put("Content-Security-Policy", Page.CONTENT_SECURITY_POLICY)
        .put("X-Content-Type-Options", "nosniff")
        .put("Referrer-Policy", "same-origin")
        .put("Cross-Origin-Resource-Policy", "same-origin")
        .put("Cache-Control", "no-store");
  }

  private void answer(Call call) throws IOException, InterruptedException {
    try {
      dispatch(call);
    } catch (Refusal e) {
      if (e.status() == HttpStatus.UNAUTHORIZED_401) {
        call.response.getHeaders().put("WWW-Authenticate", "Bearer");
      } else if (e.status() == HttpStatus.TOO_MANY_REQUESTS_429) {
        call.response.getHeaders().put("Retry-After", "1");
      }
      call.sendLines(e.status(), Call.JSON, List.of(Call.rejection(e.getMessage())));
    } catch (BadInputException e) {
      call.sendLines(
          HttpStatus.BAD_REQUEST_400, Call.JSON, List.of(Call.rejection(e.getMessage())));
    }
  }

  private void dispatch(Call call) throws IOException, InterruptedException {
    String path = String.valueOf(call.request.getHttpURI().getCanonicalPath());
    boolean isApi = path.equals("/api") || path.startsWith("/api/");
    if (tokens == null) {
      SameOriginGuard.check(call, isApi);
    }
    Grant grant = isApi ? authenticate(call) : new Grant(ANONYMOUS, Set.of(), false, false);
    Route route = Route.at(path);
    if (route != null || !isApi) {
      requireMethod(call, route == null ? "GET" : route.method);
    }
    boolean isStream =
        route == Route.ALERTS
            && call.request.getMethod().equals("GET")
            && String.valueOf(call.header("Accept")).contains(AlertRoute.EVENT_STREAM);
    try (Quota.Permit permit = (isStream ? streams : requests).acquire(grant.name())) {
      if (route == null) {
        Page.send(call, path);
        return;
      }
      call.checkParameters(route.parameters);
      if (isStream) {
        new AlertRoute(call, grant, backend).stream(() -> requireUnchanged(call, grant));
      } else {
        run(route, call, grant);
      }
    }
  }

  private void run(Route route, Call call, Grant grant) throws IOException, InterruptedException {
    switch (route) {
      case COMMANDS -> commands.handle(call, grant);
      case TEXT -> TextRoute.handle(call, grant, backend);
      case ALERTS -> new AlertRoute(call, grant, backend).list();
      case ACCESS -> call.send(HttpStatus.OK_200, Call.JSON, describe(grant));
      case OPENAPI -> call.send(HttpStatus.OK_200, Call.JSON, Page.read("openapi.json"));
      case HEALTH -> {
        if (!health.jobAnswers()) {
          throw new Refusal(HttpStatus.SERVICE_UNAVAILABLE_503, "the job does not answer");
        }
        call.send(HttpStatus.OK_200, "text/plain", "ok\n".getBytes(UTF_8));
      }
    }
  }

  private Grant authenticate(Call call) {
    return tokens == null ? Grant.EVERYTHING : tokens.authenticate(call.header("Authorization"));
  }

  private void requireUnchanged(Call call, Grant grant) {
    if (!authenticate(call).equals(grant)) {
      throw new Refusal(HttpStatus.FORBIDDEN_403, "the token's rights have changed; connect again");
    }
  }

  private static void requireMethod(Call call, String method) {
    String used = call.request.getMethod();
    if (!used.equals(method) && !(used.equals("HEAD") && method.equals("GET"))) {
      call.response.getHeaders().put("Allow", method);
      throw new Refusal(HttpStatus.METHOD_NOT_ALLOWED_405, "this route takes only " + method);
    }
  }

  private static byte[] describe(Grant grant) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", grant.name().isEmpty() ? null : grant.name());
    new TreeSet<>(grant.keys()).forEach(json.putArray("keys")::add);
    return JsonWriter.bytes(json.put("allKeys", grant.allKeys()).put("write", grant.write()));
  }
}
