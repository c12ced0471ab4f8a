package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.LookbackOptions;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.jobs.input.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import org.apache.flink.configuration.MemorySize;
import org.jspecify.annotations.Nullable;

/**
 * Parses one JSON object in bounded memory. Fields are stored in the caller's object as they are
 * read. If parsing fails, the fields before the error are still there, so the rejection can name
 * the tenant.
 */
final class ObjectParser implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int MAX_DEPTH = 100;
  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private final MemorySize maxRecord;
  private final MemorySize maxCommand;
  private transient @Nullable JsonFactory factory;

  ObjectParser(MemorySize maxRecord, MemorySize maxCommand) {
    this.maxRecord = maxRecord;
    this.maxCommand = maxCommand;
  }

  void checkRecord(long bytes) {
    if (bytes > maxRecord.getBytes()) {
      throw recordTooLong();
    }
  }

  void checkCommand(long bytes) {
    if (bytes > maxCommand.getBytes()) {
      throw commandTooLong();
    }
  }

  void parse(byte[] json, ObjectNode into) {
    String text = LosslessUtf8.decode(json);
    // Any line may begin with a byte-order mark if the input was concatenated from several files.
    int start = !text.isEmpty() && text.charAt(0) == BYTE_ORDER_MARK ? 1 : 0;
    try (JsonParser parser = factory().createParser(text.substring(start))) {
      new Parse(parser, into).run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void parse(InputStream json, ObjectNode into) throws IOException {
    try (JsonParser parser = factory().createParser(LosslessUtf8.reader(json))) {
      new Parse(parser, into).run();
    }
  }

  private BadInputException recordTooLong() {
    return BadInputException.overLimit("the record", LookbackOptions.MAX_RECORD.key(), maxRecord);
  }

  private BadInputException commandTooLong() {
    return BadInputException.overLimit(
        "the command", LookbackOptions.MAX_COMMAND.key(), maxCommand);
  }

  private int longestString() {
    long bytes = Math.max(maxRecord.getBytes(), maxCommand.getBytes());
    return (int) Math.min(bytes, Integer.MAX_VALUE);
  }

  private JsonFactory factory() {
    if (factory == null) {
      factory =
          JsonFactory.builder()
              .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
              .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
              .streamReadConstraints(
                  StreamReadConstraints.builder().maxStringLength(longestString()).build())
              .build();
    }
    return factory;
  }

  /** One run of the parser, which keeps count of the memory that the tree takes. */
  private final class Parse {
    /** The approximate heap size of a node, not counting its text. */
    private static final int NODE_BYTES = 32;

    private final JsonParser parser;
    private final ObjectNode root;

    /**
     * How many more bytes the tree may take. It starts with enough for a record, a copy of the
     * record in an ignored field, and the largest command with a node for every two bytes.
     */
    private long room = 2L * longestString() + NODE_BYTES / 2 * maxCommand.getBytes();

    /** The field of the outermost object that is being read. */
    private String outerField = "";

    /** A name that one object in {@code filter} has twice. Only in a command is that an error. */
    private @Nullable String twiceInFilter;

    Parse(JsonParser parser, ObjectNode root) {
      this.root = root;
      this.parser = parser;
    }

    void run() throws IOException {
      try {
        if (parser.nextToken() != JsonToken.START_OBJECT) {
          throw new BadInputException("not a JSON object; an event is one {...} on one line");
        }
        readFields(root, 1);
        if (twiceInFilter != null && root.has("op")) {
          throw new BadInputException("filter: " + quote(twiceInFilter) + " is given twice");
        }
        if (parser.nextToken() != null) {
          throw new BadInputException("more JSON follows the object; put one event on a line");
        }
      } catch (JsonEOFException e) {
        throw new BadInputException("not valid JSON: it ends before the object is closed");
      } catch (StreamConstraintsException e) {
        if (e.getOriginalMessage().startsWith("String")) {
          throw tooLong();
        }
        throw new BadInputException("a JSON number or field name is longer than the limit");
      } catch (JsonProcessingException e) {
        // Cut off the end of Jackson's message, which advises the programmer or describes Jackson's
        // input buffer.
        String fault =
            e.getOriginalMessage()
                .replaceFirst(
                    "(?s)(: enable|: was expecting \\(JSON| \\((for|not rec|consider)).*", "");
        long column = parser.currentLocation().getCharOffset();
        throw new BadInputException("not valid JSON near character " + column + ": " + fault);
      } catch (NumberFormatException e) {
        throw new BadInputException("a JSON number is out of range");
      }
    }

    private void spend(int bytes) {
      room -= bytes;
      if (room < 0) {
        throw tooLong();
      }
    }

    private BadInputException tooLong() {
      return root.hasNonNull("op") ? commandTooLong() : recordTooLong();
    }

    private ObjectNode readFields(ObjectNode object, int depth) throws IOException {
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        spend(name.length());
        outerField = depth == 1 ? name : outerField;
        parser.nextToken();
        JsonNode value = readValue(depth);
        JsonNode earlier = object.replace(name, value);
        boolean conflicts = earlier != null && !earlier.equals(value);
        if (conflicts && depth == 1 && matters(name, object)) {
          object.remove(name);
          throw new BadInputException(quote(name) + " is given twice");
        }
        if (conflicts && depth > 1 && outerField.equals("filter")) {
          twiceInFilter = name;
        }
      }
      return object;
    }

    /** Returns whether it is an error to give this field twice with different values. */
    private static boolean matters(String field, ObjectNode object) {
      return switch (field) {
        case "key", "ts", "text", "op" -> true;
        default ->
            object.has("op")
                || RequestJson.QUERY_FIELDS.contains(field)
                || RequestJson.RULE_FIELDS.contains(field);
      };
    }

    private JsonNode readValue(int depth) throws IOException {
      spend(NODE_BYTES);
      JsonToken token = parser.currentToken();
      if (token.isStructStart() && depth == MAX_DEPTH) {
        throw new BadInputException("JSON is nested deeper than the limit of " + MAX_DEPTH);
      }
      return switch (token) {
        case START_OBJECT -> readFields(NODES.objectNode(), depth + 1);
        case START_ARRAY -> readItems(depth + 1);
        case VALUE_STRING -> {
          spend(parser.getTextLength());
          yield NODES.textNode(parser.getText());
        }
        case VALUE_NUMBER_INT ->
            parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                ? NODES.numberNode(parser.getBigIntegerValue())
                : NODES.numberNode(parser.getLongValue());
        case VALUE_NUMBER_FLOAT -> new WrittenDecimal(parser.getDecimalValue(), parser.getText());
        case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
        default -> NODES.nullNode();
      };
    }

    private ArrayNode readItems(int depth) throws IOException {
      ArrayNode array = NODES.arrayNode();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        array.add(readValue(depth));
      }
      return array;
    }
  }
}
