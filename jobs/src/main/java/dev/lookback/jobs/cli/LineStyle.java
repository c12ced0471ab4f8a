package dev.lookback.jobs.cli;

/**
 * What is printed of a matching line, besides its number and text.
 *
 * @param before how many records to show before it
 * @param after how many records to show after it
 * @param showsName whether the name of its file or key is put before it
 */
public record LineStyle(int before, int after, boolean showsName) {
  /** The line alone, with its name. */
  public static final LineStyle PLAIN = new LineStyle(0, 0, true);

  /** Returns whether any context is wanted. */
  public boolean hasContext() {
    return before > 0 || after > 0;
  }
}
