package dev.lookback.index.text;

/** A stream's text that can also be read one symbol at a time, as the paper's queries do. */
public interface SymbolText extends SymbolSource {
  /** Returns the symbol at a stream offset. A byte is returned as 0 to 255. */
  long symbolAt(long offset);
}
