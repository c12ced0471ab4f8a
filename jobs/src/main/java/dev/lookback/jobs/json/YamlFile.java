package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.bytes.Utf8;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.IdentityHashMap;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * A YAML document as a JSON tree. Every scalar but null stays the string that was typed, so that
 * the patterns {@code 007} and {@code no} do not become a number and a boolean. Messages about
 * syntax errors never quote the file, because it may hold a password.
 */
public final class YamlFile {
  private static final int MAX_BYTES = 16 << 20;
  private static final int MAX_DEPTH = 50;
  private static final int MAX_VALUES = 1_000_000;
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private final String name;
  private final IdentityHashMap<JsonNode, Integer> lines = new IdentityHashMap<>();
  private final JsonNode root;
  private int values;

  private YamlFile(String name, String text) {
    this.name = name;
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(MAX_BYTES);
    options.setNestingDepthLimit(MAX_DEPTH);
    options.setMaxAliasesForCollections(MAX_VALUES);
    options.setMergeOnCompose(true);
    try {
      Node document = new Yaml(options).compose(new StringReader(text));
      root = document == null ? NODES.nullNode() : convert(document, 0);
    } catch (MarkedYAMLException e) {
      throw fault(
          e.getProblemMark(),
          "not valid YAML at column "
              + (e.getProblemMark().getColumn() + 1)
              + "; indent with spaces, and put single quotes around a value with punctuation");
    } catch (YAMLException | NumberFormatException e) {
      // The parser's messages may quote the file. Only the one about depth is known not to.
      boolean tooDeep = String.valueOf(e.getMessage()).startsWith("Nesting Depth exceeded");
      String cause = tooDeep ? e.getMessage() : "it has a control character or a bad escape";
      throw new BadInputException("not valid YAML: " + cause).at(name);
    }
  }

  /**
   * Reads a file.
   *
   * @throws BadInputException if it cannot be read or is not YAML
   */
  public static YamlFile read(String name) {
    try (InputStream in = TextInput.open(name, System.in, null)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IOException("longer than the limit of " + (MAX_BYTES >> 20) + " mb for YAML");
      }
      String text = LosslessUtf8.decode(bytes);
      long validLines = text.lines().takeWhile(Utf8::isValid).count();
      if (validLines < text.lines().count()) {
        throw new BadInputException("not valid UTF-8; save the file as UTF-8")
            .at(name + ":" + (validLines + 1));
      }
      return new YamlFile(name, text);
    } catch (IOException e) {
      throw TextInput.unreadable(name, e);
    }
  }

  /** Returns the document; a null node if it is empty. */
  public JsonNode root() {
    return root;
  }

  /** Returns the file and line of one of the document's nodes. */
  public String placeOf(JsonNode node) {
    return lines.containsKey(node) ? name + ":" + lines.get(node) : name;
  }

  private JsonNode convert(Node node, int depth) {
    if (depth > MAX_DEPTH || ++values > MAX_VALUES) {
      throw fault(
          node.getStartMark(),
          "past the limit of " + MAX_DEPTH + " levels or " + MAX_VALUES + " values");
    }
    JsonNode json;
    if (node instanceof MappingNode mapping) {
      json = convertFields(mapping, depth);
    } else if (node instanceof SequenceNode sequence) {
      ArrayNode array = NODES.arrayNode();
      sequence.getValue().forEach(item -> array.add(convert(item, depth + 1)));
      json = array;
    } else if (node.getTag().equals(Tag.NULL)) {
      return NODES.nullNode();
    } else if (node.getTag().startsWith(Tag.PREFIX)) {
      json = NODES.textNode(((ScalarNode) node).getValue());
    } else {
      throw fault(node.getStartMark(), "put quotes around a value that begins with !");
    }
    lines.put(json, node.getStartMark().getLine() + 1);
    return json;
  }

  private ObjectNode convertFields(MappingNode mapping, int depth) {
    ObjectNode object = NODES.objectNode();
    for (NodeTuple field : mapping.getValue()) {
      if (!(field.getKeyNode() instanceof ScalarNode key)) {
        throw fault(mapping.getStartMark(), "put quotes around a value that begins with { or [");
      }
      if (object.replace(key.getValue(), convert(field.getValueNode(), depth + 1)) != null) {
        throw fault(key.getStartMark(), quote(key.getValue()) + " is given twice");
      }
    }
    return object;
  }

  private BadInputException fault(Mark mark, String message) {
    return new BadInputException(message).at(name + ":" + (mark.getLine() + 1));
  }
}
