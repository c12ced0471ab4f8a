package dev.lookback.bench.peer;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;

/** The C library libdivsufsort, working on native memory so that no copy is timed. */
public final class DivSufSort {
  private static final String LIBRARY = "libdivsufsort.so.3";

  private final Function sort = NativeLibrary.getInstance(LIBRARY).getFunction("divsufsort");
  private final Memory text;
  private final Memory suffixes;
  private final int segment;

  /** Prepares to sort pieces of {@code segment} bytes of a text. */
  public DivSufSort(byte[] text, int segment) {
    this.text = new Memory(text.length);
    this.text.write(0, text, 0, text.length);
    this.suffixes = new Memory((long) segment * Integer.BYTES);
    this.segment = segment;
  }

  /** Returns whether the library is there; on Debian it is the package libdivsufsort3. */
  public static boolean isInstalled() {
    try {
      NativeLibrary.getInstance(LIBRARY);
      return true;
    } catch (UnsatisfiedLinkError notThere) {
      return false;
    }
  }

  /** Sorts the suffixes of the piece that begins at {@code offset}. */
  public void sort(int offset) {
    Pointer piece = text.share(offset);
    int status = sort.invokeInt(new Object[] {piece, suffixes, segment});
    if (status != 0) {
      throw new IllegalStateException("divsufsort returned " + status);
    }
  }

  /** Returns the suffix array of the latest sort. */
  public int[] suffixArray() {
    return suffixes.getIntArray(0, segment);
  }
}
