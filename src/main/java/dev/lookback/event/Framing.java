package dev.lookback.event;

/** How a key's records are joined into its stream. */
public enum Framing {
  /** One {@code \n} follows each record and belongs to it. */
  LINES(1),
  /** Nothing is added. */
  RAW(0);

  private final int addedBytes;

  Framing(int addedBytes) {
    this.addedBytes = addedBytes;
  }

  /** Returns how many bytes follow each record's text in the stream. */
  public int addedBytes() {
    return addedBytes;
  }
}
