package dev.lookback.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Random;

/** Damages good input at random: cuts, repeats, stray bytes and pieces of syntax. */
public final class Mangler {
  private static final String[] PIECES = {
    "\"",
    "'",
    "{",
    "}",
    "[",
    "]",
    ":",
    ": ",
    ",",
    "\\",
    "\\u",
    "\\ud800",
    "\\U99999999",
    "null",
    "true",
    "-",
    "- ",
    "1e999999999999",
    "1e99999",
    "99999999999999999999",
    ".5",
    "\n",
    "\r",
    "\t",
    "\0",
    "&a ",
    "*a",
    "<<: ",
    "!",
    "!!set ",
    "? ",
    "|",
    ">",
    "%",
    "---\n",
    "#",
    "é",
    "\uFEFF"
  };

  private Mangler() {}

  public static byte[] mangle(byte[] good, Random random) {
    byte[] bytes = good;
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int from = random.nextInt(bytes.length + 1);
      int to = Math.min(bytes.length, from + random.nextInt(random.nextInt(8) == 0 ? 200 : 6));
      ByteArrayOutputStream edited = new ByteArrayOutputStream();
      edited.write(bytes, 0, from);
      switch (random.nextInt(5)) {
        case 0 -> edited.write(random.nextInt(256));
        case 1 -> edited.write(bytes, from / 2, to - from / 2);
        case 2, 3 -> edited.writeBytes(PIECES[random.nextInt(PIECES.length)].getBytes(UTF_8));
        default -> to = Math.min(bytes.length, to + 1);
      }
      edited.write(bytes, to, bytes.length - to);
      bytes = edited.toByteArray();
    }
    return bytes;
  }
}
