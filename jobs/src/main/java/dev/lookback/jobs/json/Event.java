package dev.lookback.jobs.json;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Rejection;
import dev.lookback.event.TextRecord;

/** The outcome of parsing one line or message of input: a record, a command or a rejection. */
public sealed interface Event {
  /** A text record. */
  record OfText(TextRecord<String> text) implements Event {}

  /** A well-formed command. The operator may still reject it, as it does an invalid regex. */
  record OfCommand(Command<String> command) implements Event {}

  /** A well-formed command for all keys. */
  record OfAllKeys(AllKeysCommand command) implements Event {}

  /** Input that is neither a well-formed record nor a well-formed command. */
  record Rejected(Rejection<String> rejection) implements Event {}
}
