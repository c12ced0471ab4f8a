package dev.lookback.jobs.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Opens every input file of the command line and the jobs. It unpacks gzip and drops a byte-order
 * mark. If the mark or the user names an encoding, or the text looks like UTF-16, it converts the
 * text to UTF-8. Otherwise the bytes pass unchanged.
 */
public final class TextInput {
  /** The file name of standard input. */
  public static final String STANDARD_INPUT = "-";

  private static final int BUFFER = 1 << 16;

  /** How many bytes at the start of a file show its packing and its encoding. */
  public static final int SNIFFED_BYTES = 16;

  private static final String GZIP_MAGIC = "1f8b08";

  /** The compression formats that are refused, by a regex for their first bytes in hexadecimal. */
  private static final Map<String, String> UNREAD_FORMATS =
      Map.of(
          "504b0304.*", "zip",
          "425a683.314159265359.*", "bzip2",
          "fd377a585a00.*", "xz",
          "28b52ffd.*", "zstd");

  /** A file's charset, and the length of its byte-order mark. */
  public record Encoding(Charset charset, int markBytes) {}

  private TextInput() {}

  /**
   * Opens a file, a pipe, or {@link #STANDARD_INPUT}.
   *
   * @param encoding the encoding to assume if the file has no byte-order mark, or null if the user
   *     named none
   */
  public static InputStream open(String name, InputStream standardInput, @Nullable Charset encoding)
      throws IOException {
    InputStream raw = name.equals(STANDARD_INPUT) ? standardInput : openFile(name);
    try {
      return decode(unpack(raw), encoding);
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  /**
   * Returns the encoding of a file that begins with these bytes, for a caller that reads it in
   * place.
   *
   * @throws IOException if the file is packed
   */
  public static Encoding encodingOfPlain(byte[] head, @Nullable Charset named) throws IOException {
    String hex = HexFormat.of().formatHex(head);
    if (hex.startsWith(GZIP_MAGIC) || UNREAD_FORMATS.keySet().stream().anyMatch(hex::matches)) {
      throw new IOException("is packed, and only plain text can be followed");
    }
    return encodingOf(hex, named);
  }

  /** Returns the error to show for a file that could not be read. */
  public static BadInputException unreadable(String name, IOException cause) {
    String reason = cause.getMessage() == null ? "the file ends too soon" : cause.getMessage();
    return new BadInputException(reason).at(name);
  }

  private static InputStream openFile(String name) throws IOException {
    try {
      return new FileInputStream(name);
    } catch (FileNotFoundException e) {
      throw new IOException(whyNotOpened(name), e);
    }
  }

  private static String whyNotOpened(String name) {
    try {
      Path path = Path.of(name);
      if (name.isEmpty() || Files.notExists(path)) {
        return "no such file";
      }
      return Files.isDirectory(path) ? "is a folder, not a file" : "cannot be opened for reading";
    } catch (InvalidPathException e) {
      return "not a file name in this locale";
    }
  }

  private static InputStream unpack(InputStream raw) throws IOException {
    InputStream in = new BufferedInputStream(raw, BUFFER);
    String head = head(in);
    if (head.startsWith(GZIP_MAGIC)) {
      return new BufferedInputStream(new GZIPInputStream(new AlwaysAvailable(in), BUFFER), BUFFER);
    }
    for (Map.Entry<String, String> format : UNREAD_FORMATS.entrySet()) {
      if (head.matches(format.getKey())) {
        throw new IOException(
            "is packed with " + format.getValue() + ", and only gzip is read; unpack it first");
      }
    }
    return in;
  }

  private static InputStream decode(InputStream in, @Nullable Charset encoding) throws IOException {
    Encoding found = encodingOf(head(in), encoding);
    in.skipNBytes(found.markBytes());
    if (found.charset().equals(UTF_8)) {
      return in;
    }
    return ReaderInputStream.builder()
        .setReader(new InputStreamReader(in, found.charset()))
        .setCharset(UTF_8)
        .get();
  }

  private static Encoding encodingOf(String head, @Nullable Charset named) {
    // The mark of UTF-32LE begins with that of UTF-16LE, so the longer ones come first.
    for (ByteOrderMark mark :
        List.of(
            ByteOrderMark.UTF_32LE,
            ByteOrderMark.UTF_32BE,
            ByteOrderMark.UTF_8,
            ByteOrderMark.UTF_16LE,
            ByteOrderMark.UTF_16BE)) {
      if (head.startsWith(HexFormat.of().formatHex(mark.getBytes()))) {
        return new Encoding(Charset.forName(mark.getCharsetName()), mark.length());
      }
    }
    return new Encoding(
        named != null ? named : Objects.requireNonNullElse(unmarkedUtf16(head), UTF_8), 0);
  }

  /**
   * Recognizes UTF-16 without a byte-order mark: the file begins with eight ASCII text characters,
   * each paired with a zero byte. Returns null for any other file.
   */
  private static @Nullable Charset unmarkedUtf16(String head) {
    if (head.matches("(([2-7].|0[9ad])00){8}")) {
      return Charset.forName("UTF-16LE");
    }
    return head.matches("(00([2-7].|0[9ad])){8}") ? Charset.forName("UTF-16BE") : null;
  }

  /** Returns the first bytes in hexadecimal, and leaves them to be read. */
  private static String head(InputStream in) throws IOException {
    in.mark(SNIFFED_BYTES);
    byte[] head = in.readNBytes(SNIFFED_BYTES);
    in.reset();
    return HexFormat.of().formatHex(head);
  }

  /**
   * A stream that always claims to have bytes available. {@link GZIPInputStream} looks for a
   * further gzip member only if bytes are available, and a pipe may report none although more will
   * come.
   */
  private static final class AlwaysAvailable extends FilterInputStream {
    AlwaysAvailable(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 1;
    }
  }
}
