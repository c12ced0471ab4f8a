package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.bytes.Utf8;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;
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
 * The documents of a YAML file as JSON trees. Every scalar but null stays the string that was
 * typed, so that the patterns {@code 007} and {@code no} do not become a number and a boolean.
 * Messages about syntax errors never quote the file, because it may hold a password.
 */
public final class YamlFile {
  private static final int MAX_BYTES = 16 << 20;
  private static final int MAX_DEPTH = 50;
  private static final int FOLLOWING_CHARS = 20;
  private static final int MAX_VALUES = 1_000_000;
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private final String name;
  private final IdentityHashMap<JsonNode, Integer> lines = new IdentityHashMap<>();
  private final IdentityHashMap<JsonNode, YamlScalar> scalars = new IdentityHashMap<>();
  private final IdentityHashMap<ScalarNode, YamlScalar> spellings = new IdentityHashMap<>();
  private final List<JsonNode> documents = new ArrayList<>();

  /** The file's text. The parser counts its positions in code points. */
  private final int[] codePoints;

  private int values;

  /** A null that can be told from other nulls, so that it can have a line. */
  private static final class PlacedNull extends NullNode {
    private static final long serialVersionUID = 1;
  }

  private YamlFile(String name, String text) {
    this.name = name;
    this.codePoints = text.codePoints().toArray();
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(MAX_BYTES);
    options.setNestingDepthLimit(MAX_DEPTH);
    options.setMaxAliasesForCollections(MAX_VALUES);
    options.setMergeOnCompose(true);
    try {
      for (Node document : new Yaml(options).composeAll(new StringReader(text))) {
        JsonNode root = convert(document, 0);
        if (!root.isNull()) {
          documents.add(root);
        }
      }
    } catch (MarkedYAMLException e) {
      throw fault(
          e.getProblemMark(),
          "not valid YAML at column "
              + (e.getProblemMark().getColumn() + 1)
              + (String.valueOf(e.getContext()).contains("double-quoted")
                      && String.valueOf(e.getProblem()).contains("escape")
                  ? "; between double quotes a backslash begins an escape, so use single quotes"
                  : "; indent with spaces, and put single quotes around a value with punctuation"));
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

  /** Returns the documents that are not empty. */
  public List<JsonNode> documents() {
    return List.copyOf(documents);
  }

  /**
   * Says how YAML has read a scalar, if that is most likely not what was meant. It quotes the
   * value.
   */
  @Nullable String warningOf(JsonNode node, boolean isLiteral) {
    YamlScalar scalar = scalars.get(node);
    return scalar == null ? null : scalar.warning(isLiteral);
  }

  /** Returns the file and line of a node. The value of a field has the line of the field's name. */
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
      json = new PlacedNull();
    } else if (node.getTag().startsWith(Tag.PREFIX)) {
      YamlScalar scalar = withSpelling((ScalarNode) node);
      json = new TextNode(scalar.value());
      scalars.put(json, scalar);
    } else {
      throw fault(node.getStartMark(), "put quotes around a value that begins with !");
    }
    lines.put(json, node.getStartMark().getLine() + 1);
    return json;
  }

  /** An alias repeats its anchor's node, whose text is then cut out only once. */
  private YamlScalar withSpelling(ScalarNode node) {
    return spellings.computeIfAbsent(
        node,
        absent -> {
          int start = node.getStartMark().getIndex();
          int end = node.getEndMark().getIndex();
          return new YamlScalar(
              node,
              new String(codePoints, start, end - start),
              new String(codePoints, end, Math.min(FOLLOWING_CHARS, codePoints.length - end)));
        });
  }

  private ObjectNode convertFields(MappingNode mapping, int depth) {
    ObjectNode object = NODES.objectNode();
    for (NodeTuple field : mapping.getValue()) {
      if (!(field.getKeyNode() instanceof ScalarNode key)) {
        throw fault(mapping.getStartMark(), "put quotes around a value that begins with { or [");
      }
      JsonNode value = convert(field.getValueNode(), depth + 1);
      lines.put(value, key.getStartMark().getLine() + 1);
      if (object.replace(key.getValue(), value) != null) {
        throw fault(key.getStartMark(), quote(key.getValue()) + " is given twice");
      }
    }
    return object;
  }

  private BadInputException fault(Mark mark, String message) {
    return new BadInputException(message).at(name + ":" + (mark.getLine() + 1));
  }
}
