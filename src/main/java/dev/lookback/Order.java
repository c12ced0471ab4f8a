package dev.lookback;

/** The order in which a key's records and commands take effect. */
public enum Order {
  /**
   * Each event takes effect when it reaches the operator. The order between text and commands is
   * not fixed, so each answer says which window it searched.
   */
  ARRIVAL("arrival"),
  /**
   * A key's events take effect in timestamp order, once the watermark reaches them. At equal
   * timestamps, text comes before commands. A late event takes effect when it arrives.
   */
  EVENT_TIME("event-time");

  private final String spelling;

  Order(String spelling) {
    this.spelling = spelling;
  }

  /** Returns the value as it is written in a configuration. */
  @Override
  public String toString() {
    return spelling;
  }
}
