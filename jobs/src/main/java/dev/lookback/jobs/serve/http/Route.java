package dev.lookback.jobs.serve.http;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The routes besides the page's files. {@code openapi.json} describes each of them. */
enum Route {
  COMMANDS("POST", "/api/commands"),
  TEXT("POST", "/api/text", "key"),
  ALERTS("GET", "/api/alerts", "key", "since", "limit"),
  ACCESS("GET", "/api/access"),
  OPENAPI("GET", "/api/openapi.json"),
  HEALTH("GET", "/healthz");

  final String method;
  final String path;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  final List<String> parameters;

  Route(String method, String path, String... parameters) {
    this.method = method;
    this.path = path;
    this.parameters = List.of(parameters);
  }

  static @Nullable Route at(String path) {
    return Stream.of(values()).filter(route -> route.path.equals(path)).findFirst().orElse(null);
  }
}
