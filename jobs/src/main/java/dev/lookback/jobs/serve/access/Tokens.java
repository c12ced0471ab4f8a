package dev.lookback.jobs.serve.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.json.YamlFile;
import dev.lookback.match.warning.Characters;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The tokens of one file. It holds only their SHA-256 digests. No message quotes what stands in the
 * place of a digest, because somebody may have put the token itself there.
 */
final class Tokens {
  private static final List<String> FIELDS = List.of("name", "sha256", "keys", "allKeys", "write");

  private record Entry(byte[] digest, Grant grant) {}

  private final List<Entry> entries = new ArrayList<>();
  private final Set<String> names = new HashSet<>();
  private final Set<String> digests = new HashSet<>();

  /** Reads a file, and throws a {@link BadInputException} that names the line of any fault. */
  Tokens(String name) {
    YamlFile file = YamlFile.read(name);
    for (JsonNode document : file.documents()) {
      JsonNode list = document.path("tokens");
      if (document.size() != 1 || !(list.isArray() || list.isNull())) {
        throw new BadInputException(
                "expected \"tokens:\" and under it a list, as \"lookback token\" prints it")
            .at(file.placeOf(document));
      }
      for (JsonNode token : list) {
        try {
          add(token);
        } catch (BadInputException e) {
          throw e.at(file.placeOf(token));
        }
      }
    }
  }

  static byte[] digest(String token) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  boolean hasName(String name) {
    return names.contains(name);
  }

  /** Returns a token's grant, or null. It compares with every digest, each in constant time. */
  @Nullable Grant grantOf(String token) {
    byte[] digest = digest(token);
    Grant found = null;
    for (Entry entry : entries) {
      found = MessageDigest.isEqual(digest, entry.digest()) ? entry.grant() : found;
    }
    return found;
  }

  private void add(JsonNode token) {
    for (Map.Entry<String, JsonNode> field : token.properties()) {
      if (!FIELDS.contains(field.getKey())) {
        throw new BadInputException(
            "a token has an unknown field"
                + StringUtils.defaultIfEmpty(
                    Suggestions.didYouMean(field.getKey(), FIELDS),
                    "; the valid ones are " + String.join(", ", FIELDS)));
      }
    }
    String name = name(token.path("name"), "name");
    String hex = token.path("sha256").asText().toLowerCase(Locale.ROOT);
    if (!hex.matches("[0-9a-f]{64}")) {
      throw new BadInputException(
          "\"sha256\" must be the token's SHA-256, as 64 hexadecimal digits");
    }
    if (hex.equals(HexFormat.of().formatHex(digest("")))) {
      throw new BadInputException("\"sha256\" is that of an empty token");
    }
    if (!names.add(name) || !digests.add(hex)) {
      throw new BadInputException("an earlier token has the same name or the same \"sha256\"");
    }
    JsonNode listed = token.path("keys");
    Set<String> keys =
        (listed.isArray()
                ? listed.valueStream()
                : listed.isMissingNode() ? Stream.<JsonNode>of() : Stream.of(listed))
            .map(key -> name(key, "keys"))
            .collect(Collectors.toUnmodifiableSet());
    boolean allKeys = flag(token, "allKeys");
    if (allKeys != keys.isEmpty()) {
      throw new BadInputException("a token needs either \"keys\" or \"allKeys: true\"");
    }
    entries.add(
        new Entry(
            HexFormat.of().parseHex(hex), new Grant(name, keys, allKeys, flag(token, "write"))));
  }

  static String name(JsonNode value, String field) {
    String name = EventReader.name(value, field);
    String oddity = Characters.oddName(name);
    if (oddity != null) {
      throw new BadInputException(field + ": " + oddity);
    }
    return name;
  }

  private static boolean flag(JsonNode token, String field) {
    String value = token.has(field) ? token.get(field).asText() : "false";
    if (!value.matches("(?i)true|false")) {
      throw new BadInputException(Suggestions.quote(field) + " must be true or false");
    }
    return Boolean.parseBoolean(value);
  }
}
