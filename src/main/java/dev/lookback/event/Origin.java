package dev.lookback.event;

import java.util.List;

/**
 * Where a piece of input came from. If the input is refused, its {@link Rejection} reports this.
 *
 * @param source a file and line, or a topic, partition and offset
 * @param input the input, cut to {@link #MAX_INPUT_CHARS}
 * @param warnings sentences about how the input was spelled, such as a duration without a unit.
 *     Only its reader can know them, and the operator repeats them in the command's reply.
 */
public record Origin(String source, String input, List<String> warnings) {
  /** The most chars of the input that are kept. */
  public static final int MAX_INPUT_CHARS = 200;

  /** The origin of a command that was made in code. */
  public static final Origin UNKNOWN = new Origin("", "");

  /** Shortens the input if it is too long, without splitting a surrogate pair. */
  public Origin {
    warnings = List.copyOf(warnings);
    if (input.length() > MAX_INPUT_CHARS) {
      boolean splitsPair = Character.isHighSurrogate(input.charAt(MAX_INPUT_CHARS - 1));
      input = input.substring(0, splitsPair ? MAX_INPUT_CHARS - 1 : MAX_INPUT_CHARS);
    }
  }

  /** Creates an origin without warnings. */
  public Origin(String source, String input) {
    this(source, input, List.of());
  }
}
