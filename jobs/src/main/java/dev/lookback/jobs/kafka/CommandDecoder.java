package dev.lookback.jobs.kafka;

import dev.lookback.LookbackTypes;
import dev.lookback.event.Command;
import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.Event;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.kafka.source.Decoder;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.types.Either;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Decodes the messages of the command topic. Each command is paired with the time at which it was
 * sent, so that {@link CommandHistory} can recognize old commands. That time is Kafka's timestamp
 * until the reader first catches up, and {@link CommandHistory#LIVE} from then on.
 */
record CommandDecoder(EventReader reader) implements Decoder<Tuple2<Command<String>, Long>> {
  /** Returns the command with another timestamp. */
  static Command<String> at(long timestamp, Command<String> command) {
    return new Command<>(
        command.key(), timestamp, command.id(), command.request(), command.origin());
  }

  @Override
  public Either<Result<String>, Tuple2<Command<String>, Long>> decode(
      ConsumerRecord<byte[], byte[]> message, boolean backlog) {
    String source = MessageKeys.sourceOf(message);
    Event event =
        message.value() == null
            ? tombstone(message, source)
            : reader.read(message.value(), message.timestamp(), source);
    if (event instanceof Event.OfCommand read) {
      return Either.Right(
          Tuple2.of(read.command(), backlog ? message.timestamp() : CommandHistory.LIVE));
    }
    if (event instanceof Event.OfText read) {
      return Either.Left(
          new Rejection<>(
              read.text().key(),
              null,
              "a command needs \"op\"; text belongs on the text topic",
              EventReader.origin(source, message.value())));
    }
    return Either.Left(((Event.Rejected) event).rejection());
  }

  /** Reads a message without a value as an {@code unwatch} of the rule that its key names. */
  private static Event tombstone(ConsumerRecord<byte[], byte[]> message, String source) {
    Origin origin =
        EventReader.origin(source, Objects.requireNonNullElse(message.key(), new byte[0]));
    try {
      MessageKeys.RuleName rule = MessageKeys.readRule(message.key());
      return new Event.OfCommand(
          Command.unwatch(rule.key(), message.timestamp(), rule.id()).withOrigin(origin));
    } catch (BadInputException e) {
      return new Event.Rejected(
          new Rejection<>(null, null, String.valueOf(e.getMessage()), origin));
    }
  }

  @Override
  public long timestampOf(Tuple2<Command<String>, Long> sent) {
    return sent.f0.timestamp();
  }

  @Override
  public Tuple2<Command<String>, Long> withTimestamp(
      Tuple2<Command<String>, Long> sent, long timestamp) {
    return Tuple2.of(at(timestamp, sent.f0), sent.f1);
  }

  @Override
  public TypeInformation<Tuple2<Command<String>, Long>> eventType() {
    return Types.TUPLE(LookbackTypes.commands(Types.STRING), Types.LONG);
  }
}
