package dev.lookback.index.scan;

import java.util.List;

/** One literal, byte for byte. */
public final class ExactNeedle implements Needle {
  private final int length;
  private final LiteralScan scan;
  private final List<Spellings> spellings;

  /** Creates the needle for a literal, which must not be empty and must not change. */
  public ExactNeedle(byte[] literal) {
    this.length = literal.length;
    this.scan = new LiteralScan(literal, false);
    this.spellings = List.of(Spellings.exactly(literal));
  }

  @Override
  public List<Spellings> spellings() {
    return spellings;
  }

  @Override
  public int maxLength() {
    return length;
  }

  @Override
  public void scan(byte[] text, int from, int to, Sink sink) {
    scan.scan(text, from, to, sink);
  }
}
