package dev.lookback.match.field;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Finds the members of a record that is one JSON object. No number is ever converted. */
final class JsonMembers {
  /**
   * Each level costs the parser an object, so a record that is nested deeper does not count as
   * JSON.
   */
  private static final int MAX_DEPTH = 100_000;

  /**
   * It keeps no table of names, which a record could flood, and no buffers in the task's thread.
   */
  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private JsonMembers() {}

  /** Returns null unless the text, less surrounding white space, is one JSON object. */
  static @Nullable Members of(String record) {
    int start = 0;
    int end = record.length();
    while (start < end && Pairs.isSpace(record.charAt(start))) {
      start++;
    }
    while (start < end && Pairs.isSpace(record.charAt(end - 1))) {
      end--;
    }
    if (start == end || record.charAt(start) != '{' || record.charAt(end - 1) != '}') {
      return null;
    }
    String text = record.substring(start, end);
    try (JsonParser parser = FACTORY.createParser(text.toCharArray())) {
      Members members = read(text, parser);
      return position(parser) == text.length() - 1 ? members : null;
    } catch (JsonProcessingException notJson) {
      return null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads up to the brace that closes the outermost object. */
  private static Members read(String text, JsonParser parser) throws IOException {
    Members members = new Members(text);
    Deque<Integer> openObjects = new ArrayDeque<>();
    parser.nextToken();
    while (true) {
      if (parser.nextToken() != JsonToken.END_OBJECT) {
        readMember(text, parser, members, openObjects);
      } else if (openObjects.isEmpty()) {
        return members;
      } else {
        members.close(openObjects.pop(), position(parser) + 1);
      }
    }
  }

  private static void readMember(
      String text, JsonParser parser, Members members, Deque<Integer> openObjects)
      throws IOException {
    String name = parser.currentName();
    int nameStart = position(parser) + 1;
    JsonToken token = parser.nextToken();
    if (token == JsonToken.VALUE_NULL) {
      return;
    }
    int start = position(parser);
    int member =
        switch (token) {
          case START_OBJECT ->
              members.add(nameStart, name.length(), Members.Form.OBJECT, start, start);
          case START_ARRAY ->
              members.add(
                  nameStart,
                  name.length(),
                  Members.Form.AS_WRITTEN,
                  start,
                  position(parser.skipChildren()) + 1);
          case VALUE_STRING ->
              members.add(
                  nameStart,
                  name.length(),
                  Members.Form.JSON_STRING,
                  start + 1,
                  Escapes.closingQuote(text, start + 1));
          default ->
              members.add(
                  nameStart,
                  name.length(),
                  Members.Form.AS_WRITTEN,
                  start,
                  start + parser.getTextLength());
        };
    if (!text.startsWith(name, nameStart)) {
      members.setDecodedName(member, name);
    }
    if (token == JsonToken.START_OBJECT) {
      openObjects.push(member);
    }
  }

  /** Returns where the current token begins. */
  private static int position(JsonParser parser) {
    return (int) parser.currentTokenLocation().getCharOffset();
  }
}
