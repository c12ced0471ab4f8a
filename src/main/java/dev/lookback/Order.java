package dev.lookback;

/** When events take effect. */
public enum Order {
  /** Each as it reaches the operator. The two inputs race, so an answer says what window it saw. */
  ARRIVAL("arrival"),
  /** A key's events by timestamp, text before commands; a late one takes effect on arrival. */
  EVENT_TIME("event-time");

  private final String spelling;

  Order(String spelling) {
    this.spelling = spelling;
  }

  /** Returns the value as a configuration spells it. */
  @Override
  public String toString() {
    return spelling;
  }
}
