package dev.lookback.state.codec;

import java.io.IOException;
import java.util.zip.CRC32C;
import org.apache.flink.runtime.throwable.ThrowableAnnotation;
import org.apache.flink.runtime.throwable.ThrowableType;

/** The version of everything that Lookback writes, and the errors for what it cannot read. */
public final class StateFormat {
  /** The current format. docs/contributing.md says when and how to raise it. */
  public static final int VERSION = 3;

  private StateFormat() {}

  /**
   * Throws unless this release can read that format version. {@code what} names the data in the
   * error.
   */
  public static void checkVersion(String what, int version) throws IOException {
    checkNotTooNew(what, version, VERSION);
    if (version < 1) {
      throw corrupt(what, "there is no format " + version);
    }
  }

  /** Throws if data with versions of its own is of a later one than {@code newest}. */
  public static void checkNotTooNew(String what, int version, int newest) throws IOException {
    if (version > newest) {
      throw new UnreadableStateException(
          "Lookback state is too new: "
              + what
              + " has format "
              + version
              + ", and this release reads formats up to "
              + newest
              + ". Run the release that wrote it, or a later one.");
    }
  }

  /** Returns the CRC-32C of the first {@code length} bytes, which is stored to detect damage. */
  public static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  /** Returns the error for damaged state: bytes that no release can have written. */
  public static IOException corrupt(String what, String fault) {
    return new UnreadableStateException(
        "Lookback state is corrupt ("
            + what
            + ": "
            + fault
            + "). Restore from an earlier checkpoint or savepoint.");
  }

  /** Ends the job, because a restart would read the same state again. */
  @ThrowableAnnotation(ThrowableType.NonRecoverableError)
  private static final class UnreadableStateException extends IOException {
    private static final long serialVersionUID = 1L;

    UnreadableStateException(String message) {
      super(message);
    }
  }
}
