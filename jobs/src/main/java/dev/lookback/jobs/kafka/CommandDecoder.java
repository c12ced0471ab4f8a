package dev.lookback.jobs.kafka;

import dev.lookback.LookbackTypes;
import dev.lookback.event.AllKeysCommand;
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
 * Decodes the messages of the command topic into commands for one key or for all. Each command is
 * paired with the time at which it was sent, so that {@link CommandHistory} can recognize old
 * commands. That time is Kafka's timestamp until the reader first catches up, and {@link
 * CommandHistory#LIVE} from then on.
 */
record CommandDecoder(EventReader reader)
    implements Decoder<Tuple2<Either<Command<String>, AllKeysCommand>, Long>> {
  /** Returns the command with another timestamp. */
  static Either<Command<String>, AllKeysCommand> at(
      long timestamp, Either<Command<String>, AllKeysCommand> either) {
    if (either.isRight()) {
      AllKeysCommand command = either.right();
      return Either.Right(
          new AllKeysCommand(timestamp, command.id(), command.request(), command.origin()));
    }
    Command<String> command = either.left();
    return Either.Left(
        new Command<>(command.key(), timestamp, command.id(), command.request(), command.origin()));
  }

  static long timeOf(Either<Command<String>, AllKeysCommand> command) {
    return command.isLeft() ? command.left().timestamp() : command.right().timestamp();
  }

  @Override
  public Either<Result<String>, Tuple2<Either<Command<String>, AllKeysCommand>, Long>> decode(
      ConsumerRecord<byte[], byte[]> message, boolean backlog) {
    String source = MessageKeys.sourceOf(message);
    Event event =
        message.value() == null
            ? tombstone(message, source)
            : reader.read(message.value(), message.timestamp(), source, alsoInItsReply -> {});
    long sentAt = backlog ? message.timestamp() : CommandHistory.LIVE;
    if (event instanceof Event.OfCommand read) {
      return Either.Right(Tuple2.of(Either.Left(read.command()), sentAt));
    }
    if (event instanceof Event.OfAllKeys read) {
      return Either.Right(Tuple2.of(Either.Right(read.command()), sentAt));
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
      return rule.key() == null
          ? new Event.OfAllKeys(
              AllKeysCommand.unwatch(message.timestamp(), rule.id()).withOrigin(origin))
          : new Event.OfCommand(
              Command.unwatch(rule.key(), message.timestamp(), rule.id()).withOrigin(origin));
    } catch (BadInputException e) {
      return new Event.Rejected(
          new Rejection<>(null, null, String.valueOf(e.getMessage()), origin));
    }
  }

  @Override
  public long timestampOf(Tuple2<Either<Command<String>, AllKeysCommand>, Long> sent) {
    return timeOf(sent.f0);
  }

  @Override
  public Tuple2<Either<Command<String>, AllKeysCommand>, Long> withTimestamp(
      Tuple2<Either<Command<String>, AllKeysCommand>, Long> sent, long timestamp) {
    return Tuple2.of(at(timestamp, sent.f0), sent.f1);
  }

  @Override
  public TypeInformation<Tuple2<Either<Command<String>, AllKeysCommand>, Long>> eventType() {
    return Types.TUPLE(
        Types.EITHER(LookbackTypes.commands(Types.STRING), LookbackTypes.allKeysCommands()),
        Types.LONG);
  }
}
