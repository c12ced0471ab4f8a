package dev.lookback.event;

import static java.nio.charset.StandardCharsets.UTF_8;

final class Utf8 {
  private Utf8() {}

  /**
   * Encodes half a surrogate pair as U+FFFD, where the JDK would write a {@code ?} that matches.
   */
  static byte[] encode(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        int[] whole =
            text.codePoints()
                .map(c -> Character.getType(c) == Character.SURROGATE ? 0xFFFD : c)
                .toArray();
        return new String(whole, 0, whole.length).getBytes(UTF_8);
      }
    }
    return text.getBytes(UTF_8);
  }
}
