package dev.lookback.match.field;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The named values of a record, in the order in which they are written, as positions in its text.
 * An object's members follow it. No name is joined to those of its parents, which for deep nesting
 * would take quadratic time.
 */
final class Members {
  /** How a value is written. */
  enum Form {
    AS_WRITTEN,
    OBJECT,
    JSON_STRING,
    QUOTED
  }

  private static final int NAME_START = 0;
  private static final int NAME_LENGTH = 1;
  private static final int VALUE_START = 2;
  private static final int VALUE_END = 3;

  /** The number of the first member after this one and those inside it. */
  private static final int NEXT = 4;

  private static final int FORM = 5;
  private static final int COLUMNS = 6;
  private static final List<Form> FORMS = List.of(Form.values());

  private final String text;
  private int size;
  private int[] rows = new int[16 * COLUMNS];

  /** The names that escapes make differ from their text, by the member's number. */
  private final Map<Integer, String> decodedNames = new HashMap<>();

  Members(String text) {
    this.text = text;
  }

  /**
   * Adds a member whose value is {@code text[start, end)}, without any quotes, and returns its
   * number.
   */
  int add(int nameStart, int nameLength, Form form, int start, int end) {
    int member = size++;
    if (rows.length == member * COLUMNS) {
      rows = Arrays.copyOf(rows, 2 * rows.length);
    }
    rows[member * COLUMNS + FORM] = FORMS.indexOf(form);
    rows[member * COLUMNS + NAME_START] = nameStart;
    rows[member * COLUMNS + NAME_LENGTH] = nameLength;
    rows[member * COLUMNS + VALUE_START] = start;
    close(member, end);
    return member;
  }

  /** Sets where a member's value ends. The members added since belong to it. */
  void close(int member, int end) {
    rows[member * COLUMNS + VALUE_END] = end;
    rows[member * COLUMNS + NEXT] = size;
  }

  void setDecodedName(int member, String name) {
    decodedNames.put(member, name);
  }

  /** Returns the first value with this name, in which a dot may lead into an object. */
  @Nullable String find(String name) {
    return find(name, 0, 0, size);
  }

  private @Nullable String find(String name, int at, int first, int until) {
    for (int member = first; member < until; member = cell(member, NEXT)) {
      int end = at + cell(member, NAME_LENGTH);
      boolean leadsIn =
          end < name.length()
              && name.charAt(end) == '.'
              && FORMS.get(cell(member, FORM)) == Form.OBJECT;
      if ((end == name.length() || leadsIn) && hasName(member, name, at)) {
        String value =
            leadsIn ? find(name, end + 1, member + 1, cell(member, NEXT)) : valueOf(member);
        if (value != null) {
          return value;
        }
      }
    }
    return null;
  }

  private boolean hasName(int member, String name, int at) {
    String decoded = decodedNames.isEmpty() ? null : decodedNames.get(member);
    return decoded != null
        ? name.startsWith(decoded, at)
        : name.regionMatches(at, text, cell(member, NAME_START), cell(member, NAME_LENGTH));
  }

  private String valueOf(int member) {
    String written = text.substring(cell(member, VALUE_START), cell(member, VALUE_END));
    return switch (FORMS.get(cell(member, FORM))) {
      case JSON_STRING -> Escapes.decodeJson(written);
      case QUOTED -> Escapes.decodeQuoted(written);
      case AS_WRITTEN, OBJECT -> written;
    };
  }

  private int cell(int member, int column) {
    return rows[member * COLUMNS + column];
  }
}
