package dev.lookback.jobs.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.bytes.Utf8;
import dev.lookback.jobs.FileForm;
import dev.lookback.jobs.Mangler;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TextInputTest {
  private static final String TEXT = "the first line\n\ngrüße 😀\nlast\n";

  @ParameterizedTest
  @EnumSource
  void everyFormGivesTheCleanLinesEvenFromASlowPipe(FileForm form) throws IOException {
    assertThat(lines(form.bytes(TEXT), null)).isEqualTo(TEXT.lines().toList());
  }

  @Test
  void anEncodingAppliesUnlessTheFileHasAMark() throws IOException {
    assertThat(lines("grüße".getBytes(ISO_8859_1), ISO_8859_1)).containsExactly("grüße");
    assertThat(lines(FileForm.UTF8_MARK.bytes("grüße"), ISO_8859_1)).containsExactly("grüße");
    assertThat(lines("grüße".getBytes(ISO_8859_1), null)).containsExactly("gr\udcfc\udcdfe");
  }

  @Test
  void otherPackingIsRefusedByName() {
    assertThatThrownBy(() -> lines(HexFormat.of().parseHex("28b52ffd2400"), null))
        .hasMessageContaining("zstd");
  }

  @Test
  void linesAreThoseOfAPlainSplitAndLongOnesAreCut() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < 150; round++) {
      int limit = new int[] {0, 5, 65_535, 65_536, 100_000}[random.nextInt(5)];
      List<String> lines = new ArrayList<>();
      StringBuilder text = new StringBuilder("\n");
      for (int i = random.nextInt(6); i >= 0; i--) {
        int length = new int[] {2, limit, 65_534, 3 * limit}[random.nextInt(4)];
        lines.add(
            "\0x".repeat(length + 2).substring(0, Math.max(1, length - 2 + random.nextInt(5))));
        text.append(lines.get(lines.size() - 1));
        text.append(new String[] {"\n", "\r\n", ""}[random.nextInt(i == 0 ? 3 : 2)]);
      }
      LineReader reader =
          new LineReader(new ByteArrayInputStream(text.toString().getBytes(UTF_8)), limit);
      assertThat(reader.next()).isEmpty();
      for (String line : lines) {
        String read = new String(reader.next(), UTF_8);
        assertThat(reader.isCut()).isEqualTo(line.length() > limit);
        if (!reader.isCut()) {
          assertThat(read).isEqualTo(line);
        } else if (random.nextBoolean()) {
          assertThat(read + new String(reader.rest().readAllBytes(), UTF_8))
              .isIn(line, line + "\r");
        }
      }
      assertThat(reader.next()).isNull();
      assertThat(reader.number()).isEqualTo(lines.size() + 1);
    }
  }

  @Test
  void mangledFilesGiveLinesOrAMessage() throws IOException {
    Random random = new Random(2);
    int refused = 0;
    for (int round = 0; round < 1500; round++) {
      FileForm form = FileForm.values()[round % FileForm.values().length];
      try {
        assertThat(lines(Mangler.mangle(form.bytes(TEXT), random), null))
            .noneMatch(line -> line.contains("\n"));
      } catch (IOException e) {
        assertThat(TextInput.unreadable("f", e).getMessage()).matches("f: \\w.+");
        refused++;
      }
    }
    assertThat(refused).isBetween(50, 500);
  }

  @Test
  void anyBytesSurviveAString() {
    Random random = new Random(3);
    byte[] good = "aé€😀\ufffd💀".repeat(150).getBytes(UTF_8);
    for (int round = 0; round < 500; round++) {
      byte[] bytes = Mangler.mangle(Arrays.copyOf(good, random.nextInt(good.length)), random);
      assertThat(LosslessUtf8.encode(LosslessUtf8.decode(bytes))).isEqualTo(bytes);
      assertThat(Utf8.isValid(bytes))
          .isEqualTo(Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes));
    }
  }

  @Test
  void colourCodesGoAndOtherBytesStay() {
    String text = "\033[1;31mred\033[0m\033(B \033]8;;http://x\033\\link\033]8;;\007 \377 [0m\033";
    assertThat(new String(ColourCodes.strip(text.getBytes(ISO_8859_1)), ISO_8859_1))
        .isEqualTo("red link \377 [0m\033");
  }

  private static List<String> lines(byte[] file, Charset encoding) throws IOException {
    InputStream pipe =
        new ByteArrayInputStream(file) {
          @Override
          public synchronized int read(byte[] into, int offset, int length) {
            return super.read(into, offset, Math.min(1, length));
          }

          @Override
          public synchronized int available() {
            return 0;
          }
        };
    List<String> lines = new ArrayList<>();
    try (LineReader reader = new LineReader(TextInput.open("-", pipe, encoding), 1000)) {
      for (byte[] line = reader.next(); line != null; line = reader.next()) {
        lines.add(LosslessUtf8.decode(line));
      }
    }
    return lines;
  }
}
