package dev.lookback.event;

/**
 * Where a piece of input came from. If the input is refused, its {@link Rejection} reports this.
 *
 * @param source a file and line, or a topic, partition and offset
 * @param input the input, cut to {@link #MAX_INPUT_CHARS}
 */
public record Origin(String source, String input) {
  /** The most chars of the input that are kept. */
  public static final int MAX_INPUT_CHARS = 200;

  /** The origin of a command that was made in code. */
  public static final Origin UNKNOWN = new Origin("", "");

  /** Shortens the input if it is too long, without splitting a surrogate pair. */
  public Origin {
    if (input.length() > MAX_INPUT_CHARS) {
      boolean splitsPair = Character.isHighSurrogate(input.charAt(MAX_INPUT_CHARS - 1));
      input = input.substring(0, splitsPair ? MAX_INPUT_CHARS - 1 : MAX_INPUT_CHARS);
    }
  }
}
