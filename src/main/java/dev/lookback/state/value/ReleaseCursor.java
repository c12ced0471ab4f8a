package dev.lookback.state.value;

/**
 * How far the release of one key's buffered events of one time has come. The events are numbered
 * from 0 in the order of arrival.
 *
 * @param unseen the first number that has not been looked at; the records before it are released
 * @param firstCommand no command before this number is left
 */
public record ReleaseCursor(int unseen, int firstCommand) {
  /** The cursor of a time of which nothing has been released. */
  public static final ReleaseCursor START = new ReleaseCursor(0, 0);
}
