package dev.lookback.state.value;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Query;
import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.EventCodecs;

/**
 * A command for all keys with its place in their order, which is the same on every subtask. Numbers
 * rise, with gaps.
 */
public record NumberedCommand(long number, AllKeysCommand command) {
  public static final Codec<NumberedCommand> CODEC =
      new Codec<>(
          (numbered, out) -> {
            out.writeLong(numbered.number);
            EventCodecs.ALL_KEYS_COMMAND.write(numbered.command, out);
          },
          (in, format) ->
              new NumberedCommand(in.readLong(), EventCodecs.ALL_KEYS_COMMAND.read(in, format)));

  /** Returns whether it is a query for the end of input. */
  public static boolean awaitsEnd(AllKeysCommand command) {
    return command.request() instanceof Query query && query.atEnd();
  }
}
