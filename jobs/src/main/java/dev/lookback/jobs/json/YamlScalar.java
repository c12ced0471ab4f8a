package dev.lookback.jobs.json;

import dev.lookback.match.warning.Characters;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.nodes.ScalarNode;

/**
 * A YAML scalar together with how it was typed.
 *
 * @param typed its text in the file, with any quotes, anchor or block header
 * @param following the next few characters of the file
 */
record YamlScalar(ScalarNode node, String typed, String following) {
  private static final Pattern KEEPING_HEADER = Pattern.compile("(?:[&!]\\S*\\s+)*[|>]\\d?\\+");

  /** People put a space after the # of a comment, and seldom begin one with a number. */
  private static final Pattern UNLIKELY_COMMENT = Pattern.compile("[ \\t]+#(?:[^\\s#]| ?\\d)");

  /**
   * Matches an escape that is most likely a backslash of a regex, a path or an account's name: one
   * of YAML's rare ones anywhere, or a common one inside a word.
   */
  private static final Pattern UNLIKELY_ESCAPE =
      Pattern.compile(
          "\\\\(?:([NLP_])|(e)(?!\\\\*\\[)|(0)(?=\\d))|(?<=[\\w.:])(?<!\\\\\\w)\\\\([tnr])(?=\\p{L})|\\\\.");

  private static final Pattern BREAK_AT_OPERATOR = Pattern.compile("[|(]\\s*\\n|\\n\\s*[|)]");

  /** Returns the text. A block loses the line break after its last line, unless "+" keeps it. */
  String value() {
    String value = node.getValue();
    return isBlock() && value.endsWith("\n") && !KEEPING_HEADER.matcher(typed).lookingAt()
        ? value.substring(0, value.length() - 1)
        : value;
  }

  /**
   * Says how YAML has read the scalar, if that is most likely not what was meant. {@code isLiteral}
   * is true where a list of literals could stand.
   */
  @Nullable String warning(boolean isLiteral) {
    String understood = "YAML reads this as " + Characters.quote(value());
    if (node.isPlain() && UNLIKELY_COMMENT.matcher(following).lookingAt()) {
      return understood + ", because # begins a comment; put single quotes around the whole value";
    }
    if (node.isPlain() && typed.contains("\n")) {
      return understood
          + ", one value over several lines; begin each item of a list with \"- \", or put single quotes around the value";
    }
    if (isBlock()
        && BREAK_AT_OPERATOR.matcher(typed.substring(typed.indexOf('\n') + 1).strip()).find()) {
      return understood + ", so its line breaks are text to find; write it on one line";
    }
    if (isLiteral && isBlock() && typed.strip().lines().count() > 2) {
      return understood + ", one text to find; write alternatives as a list, or one text in quotes";
    }
    // The warnings about a rule's text already report the escapes that are odd in any syntax.
    if (node.getScalarStyle() == ScalarStyle.DOUBLE_QUOTED
        && Characters.swallowedBackslash(value()) == null) {
      for (Matcher escape = UNLIKELY_ESCAPE.matcher(typed); escape.find(); ) {
        for (int group = 1; group <= escape.groupCount(); group++) {
          if (escape.group(group) != null) {
            return Characters.swallowedBackslash(value(), escape.group(group).charAt(0));
          }
        }
      }
    }
    return null;
  }

  private boolean isBlock() {
    return node.getScalarStyle() == ScalarStyle.LITERAL
        || node.getScalarStyle() == ScalarStyle.FOLDED;
  }
}
