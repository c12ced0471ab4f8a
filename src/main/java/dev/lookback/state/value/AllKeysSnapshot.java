package dev.lookback.state.value;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Request;
import dev.lookback.match.rule.SharedRuleSet;
import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.EventCodecs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one subtask stores about the commands for all keys.
 *
 * @param lastReceived the number of the latest command
 * @param open the commands that some of its keys have yet to take, oldest first
 * @param versions versions of the rules that the commands have added
 */
public record AllKeysSnapshot(
    int subtask,
    int parallelism,
    long lastReceived,
    List<Open> open,
    List<SharedRuleSet.Version> versions) {
  /**
   * A command that has been received.
   *
   * @param dueAt the watermark at which it takes effect; {@code Long.MIN_VALUE} for at once
   * @param watermark the watermark when it came
   * @param rejection the reason, if it is not valid
   */
  public record Open(
      NumberedCommand numbered, long dueAt, long watermark, @Nullable String rejection) {
    public long number() {
      return numbered.number();
    }

    public AllKeysCommand command() {
      return numbered.command();
    }

    /** Returns whether the keys have anything to do for it. */
    public boolean concernsKeys() {
      return rejection == null && !(command().request() instanceof Request.ListRules);
    }
  }

  private static final Codec<Open> OPEN =
      new Codec<>(
          (open, out) -> {
            NumberedCommand.CODEC.write(open.numbered, out);
            out.writeLong(open.dueAt);
            out.writeLong(open.watermark);
            Codec.STRING.writeOptional(open.rejection, out);
          },
          (in, format) ->
              new Open(
                  NumberedCommand.CODEC.read(in, format),
                  in.readLong(),
                  in.readLong(),
                  Codec.STRING.readOptional(in, format)));

  private static final Codec<SharedRuleSet.Version> VERSION =
      new Codec<>(
          (version, out) -> {
            out.writeLong(version.since());
            Codec.STRING.write(version.id(), out);
            EventCodecs.RULE.writeOptional(version.rule(), out);
          },
          (in, format) ->
              new SharedRuleSet.Version(
                  in.readLong(),
                  Codec.STRING.read(in, format),
                  EventCodecs.RULE.readOptional(in, format)));

  public static final Codec<AllKeysSnapshot> CODEC =
      new Codec<>(
          (snapshot, out) -> {
            out.writeInt(snapshot.subtask);
            out.writeInt(snapshot.parallelism);
            out.writeLong(snapshot.lastReceived);
            OPEN.writeAll(snapshot.open, out);
            VERSION.writeAll(snapshot.versions, out);
          },
          (in, format) ->
              new AllKeysSnapshot(
                  in.readInt(),
                  in.readInt(),
                  in.readLong(),
                  OPEN.readAll(in, format),
                  VERSION.readAll(in, format)));
}
