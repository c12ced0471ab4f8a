package dev.lookback.jobs;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;

/**
 * The encodings, line endings and compression in which a user's text file may come. Every form must
 * give the same result as {@link #CLEAN}.
 */
public enum FileForm {
  CLEAN,
  UTF8_MARK,
  POWERSHELL,
  UTF16_BIG_ENDIAN,
  UTF16_UNMARKED,
  UTF32,
  CRLF,
  CR,
  NO_FINAL_NEWLINE,
  GZIP,
  GZIP_JOINED,
  GZIP_OF_UTF16;

  private static final String MARK = "\uFEFF";

  /** Writes the text in this form, under a name with a space. */
  public String write(Path folder, String text) throws IOException {
    return Files.write(folder.resolve(this + " file"), bytes(text)).toString();
  }

  public byte[] bytes(String text) throws IOException {
    int middle = text.indexOf('\n') + 1;
    return switch (this) {
      case CLEAN -> text.getBytes(UTF_8);
      case UTF8_MARK -> (MARK + text).getBytes(UTF_8);
      case POWERSHELL -> (MARK + text.replace("\n", "\r\n")).getBytes(UTF_16LE);
      case UTF16_BIG_ENDIAN -> (MARK + text).getBytes(UTF_16BE);
      case UTF16_UNMARKED -> text.getBytes(UTF_16LE);
      case UTF32 -> (MARK + text).getBytes(Charset.forName("UTF-32LE"));
      case CRLF -> text.replace("\n", "\r\n").getBytes(UTF_8);
      case CR -> text.replace("\n", "\r").getBytes(UTF_8);
      case NO_FINAL_NEWLINE -> text.substring(0, text.length() - 1).getBytes(UTF_8);
      case GZIP -> gzip(CLEAN.bytes(text));
      case GZIP_JOINED ->
          gzip(CLEAN.bytes(text.substring(0, middle)), CLEAN.bytes(text.substring(middle)));
      case GZIP_OF_UTF16 -> gzip(POWERSHELL.bytes(text));
    };
  }

  private static byte[] gzip(byte[]... members) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    for (byte[] member : members) {
      try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
        out.write(member);
      }
    }
    return packed.toByteArray();
  }
}
