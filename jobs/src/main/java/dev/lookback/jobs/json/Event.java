package dev.lookback.jobs.json;

import dev.lookback.event.Command;
import dev.lookback.event.Rejection;
import dev.lookback.event.TextRecord;

/** What one line or message of input turned out to be. */
public sealed interface Event {
  /** A text record. */
  record OfText(TextRecord<String> text) implements Event {}

  /** A command in good form. The operator judges its meaning. */
  record OfCommand(Command<String> command) implements Event {}

  /** Neither. */
  record Rejected(Rejection<String> rejection) implements Event {}
}
