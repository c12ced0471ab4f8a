package dev.lookback.jobs.serve;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Checks requests and replies against {@code openapi.json}. */
public final class ApiDescription {
  public static final JsonNode DOCUMENT = read();

  private static final SchemaRegistry REGISTRY =
      SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
  private static final Map<JsonNode, Schema> SCHEMAS = new ConcurrentHashMap<>();

  private ApiDescription() {}

  /** If the route is described, so must be the reply's status, its type and each of its fields. */
  static void check(String method, String path, TestServer.Reply reply) {
    JsonNode operation = DOCUMENT.path("paths").path(path).path(method.toLowerCase(Locale.ROOT));
    if (operation.isMissingNode()) {
      return;
    }
    JsonNode response = operation.path("responses").path(Integer.toString(reply.status()));
    assertThat(response.isMissingNode())
        .as("%s %s is undescribed: %s", path, reply.status(), reply.body())
        .isFalse();
    response =
        response.has("$ref") ? DOCUMENT.at(response.get("$ref").asText().substring(1)) : response;
    String type = reply.headers().firstValue("Content-Type").orElse("");
    if (!response.has("content")) {
      assertThat(reply.body()).isEmpty();
      return;
    }
    assertThat(response.get("content").fieldNames()).toIterable().contains(type);
    JsonNode schema = response.get("content").get(type).get("schema");
    if (type.equals("application/json")) {
      validate(schema, TestServer.parse(reply.body()));
    } else if (type.equals("application/x-ndjson")) {
      reply.lines().forEach(line -> validate(schema, line));
    }
  }

  public static void validate(JsonNode schema, JsonNode value) {
    assertThat(SCHEMAS.computeIfAbsent(schema, ApiDescription::compile).validate(value))
        .as(value::toString)
        .isEmpty();
  }

  /** The description lets later releases add fields. Here, a field that it lacks is an error. */
  private static Schema compile(JsonNode schema) {
    ObjectNode whole = schema.deepCopy();
    whole.putObject("components").set("schemas", DOCUMENT.at("/components/schemas").deepCopy());
    whole
        .findParents("required")
        .forEach(object -> ((ObjectNode) object).put("additionalProperties", false));
    whole
        .at("/components/schemas")
        .findParents("required")
        .forEach(object -> ((ObjectNode) object).put("additionalProperties", false));
    return REGISTRY.getSchema(whole);
  }

  private static JsonNode read() {
    try (InputStream in = ApiDescription.class.getResourceAsStream("http/openapi.json")) {
      return TestServer.JSON.readTree(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
