package dev.lookback.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class Utf8Test {
  private static final byte[] CHARACTERS = "aé€😀\uFFFD".getBytes(UTF_8);

  @Test
  void anyBytesSurviveDecodingAndAreValidJustWhenTheJdkAgrees() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < 3000; round++) {
      byte[] bytes = mostlyValid(random, round % 100 == 0 ? 2000 : 4);
      String text = LosslessUtf8.decode(bytes);
      StringWriter streamed = new StringWriter();
      LosslessUtf8.reader(new ByteArrayInputStream(bytes)).transferTo(streamed);
      assertThat(streamed.toString()).isEqualTo(text);
      assertThat(LosslessUtf8.encode(text)).isEqualTo(bytes);
      assertThat(LosslessUtf8.encodedLength(text, 0, text.length())).isEqualTo(bytes.length);
      boolean valid = Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes);
      assertThat(Utf8.isValid(bytes)).isEqualTo(valid);
      assertThat(Utf8.isValid(text)).isEqualTo(valid);
    }
  }

  @Test
  void halfASurrogatePairBecomesTheReplacementCharacter() {
    assertThat(Utf8.encode("\uDE00😀\uDC80\uD83D"))
        .isEqualTo("\uFFFD😀\uFFFD\uFFFD".getBytes(UTF_8));
    assertThat(LosslessUtf8.encode("\uDE00😀\uD83D")).isEqualTo("\uFFFD😀\uFFFD".getBytes(UTF_8));
  }

  /** Joins runs of whole characters, cut ones and random bytes. */
  private static byte[] mostlyValid(Random random, int runs) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int left = random.nextInt(runs); left > 0; left--) {
      int from = random.nextBoolean() ? 0 : random.nextInt(CHARACTERS.length);
      bytes.write(CHARACTERS, from, random.nextInt(CHARACTERS.length - from + 1));
      if (random.nextInt(4) == 0) {
        bytes.write(random.nextInt(256));
      }
    }
    return bytes.toByteArray();
  }
}
