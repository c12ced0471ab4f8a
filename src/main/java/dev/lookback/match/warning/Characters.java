package dev.lookback.match.warning;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Finds the characters that get into a text by accident, through an escape or by pasting. */
public final class Characters {
  private static final int QUOTED_CHARS = 40;

  /** The control characters that an escape such as the {@code \b} of a regex turns into. */
  private static final String CONTROLS = "\b\f\u0007\u000b\t\n\r";

  private static final String ESCAPE_LETTERS = "bfavtnr";

  /** The controls from this position on are also used on purpose. */
  private static final int FIRST_USUAL_CONTROL = 4;

  private Characters() {}

  /** Says which backslash has most likely become a control character, or returns null if none. */
  public static @Nullable String swallowedBackslash(String text) {
    for (int at = 0; at < text.length(); at++) {
      int control = text.charAt(at) < ' ' ? CONTROLS.indexOf(text.charAt(at)) : -1;
      if (control >= 0 && (control < FIRST_USUAL_CONTROL || followsDrive(text, at))) {
        return swallowedBackslash(text, ESCAPE_LETTERS.charAt(control));
      }
    }
    return null;
  }

  /** Returns the warning for a text in which the escape with this letter was not meant as one. */
  public static String swallowedBackslash(String text, char letter) {
    return "in %s, the \\%c between double quotes has become a control character; to keep a backslash, use single quotes in YAML, and write it twice in JSON"
        .formatted(quote(text), letter);
  }

  /** Says which character of a text looks like a space or like nothing, or returns null if none. */
  public static @Nullable String invisible(String text) {
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      // The joiners U+200C and U+200D are part of Persian words and of emoji, and U+3000 is the
      // usual space of East Asian text.
      if (c >= 0xA0
          && c != 0x200C
          && c != 0x200D
          && c != 0x3000
          && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT)) {
        return "%s holds U+%04X (%s), which %s"
            .formatted(
                quote(text),
                (int) c,
                Character.getName(c).toLowerCase(Locale.ROOT),
                Character.isSpaceChar(c)
                    ? "is not the same as a space; type a plain space in its place"
                    : "cannot be seen but counts; delete it");
      }
    }
    return null;
  }

  /** Says what is amiss in a name, such as a key or a field's, or returns null if nothing is. */
  public static @Nullable String oddName(String name) {
    return name.equals(name.strip())
        ? invisible(name)
        : "the white space at the edge of %s is part of the name; delete it".formatted(quote(name));
  }

  /** Returns whether a word processor's quotes stand around the whole text. */
  static boolean isInCurlyQuotes(String text) {
    return text.length() > 2
        && "“„‘‚".indexOf(text.charAt(0)) >= 0
        && "”“’‘".indexOf(text.charAt(text.length() - 1)) >= 0;
  }

  /** Returns the start of a text in quotes, with its control characters as escapes. */
  public static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    int[] start = text.codePoints().limit(QUOTED_CHARS + 1).toArray();
    for (int i = 0; i < Math.min(start.length, QUOTED_CHARS); i++) {
      int control = CONTROLS.indexOf(start[i]);
      if (control >= 0) {
        quoted.append('\\').append(ESCAPE_LETTERS.charAt(control));
      } else {
        quoted.appendCodePoint(start[i]);
      }
    }
    return quoted.append(start.length > QUOTED_CHARS ? "...\"" : "\"").toString();
  }

  /** Returns whether a Windows drive, such as {@code C:}, stands before this position. */
  private static boolean followsDrive(String text, int at) {
    return at >= 2
        && at + 1 < text.length()
        && text.charAt(at - 1) == ':'
        && Character.isLetter(text.charAt(at - 2))
        && (at == 2 || !Character.isLetterOrDigit(text.charAt(at - 3)))
        && Character.isLetter(text.charAt(at + 1));
  }
}
