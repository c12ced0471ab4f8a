package dev.lookback.jobs.replay;

import dev.lookback.LookbackOptions;
import dev.lookback.LookbackSettings;
import dev.lookback.Order;
import dev.lookback.bytes.Utf8;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.config.CommandCheck;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.file.FileFlags;
import dev.lookback.jobs.file.FileJob;
import dev.lookback.jobs.file.ProgressLine;
import dev.lookback.jobs.file.SortedSpool;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.LineReader;
import dev.lookback.jobs.input.TextInput;
import dev.lookback.jobs.json.Event;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.kafka.KafkaOptions;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.types.Either;
import org.jspecify.annotations.Nullable;

/**
 * Runs a file of events through the operator in event-time order. The events are sorted on disk
 * first, so no event is late, however disordered the file is.
 */
final class Replay {
  /**
   * The longest line that is read into memory whole. A longer line is parsed as a stream, so that
   * one over the limits can be rejected without being held in memory.
   */
  private static final int HELD_LINE_BYTES = 1 << 16;

  private static final int EVENTS_PER_WATERMARK = 256;

  private final Configuration config;
  private final Console console;
  private final UnaryOperator<byte[]> clean;
  private final LookbackSettings settings;
  private final EventReader reader;
  private final CommandCheck check;

  /**
   * Prepares a replay.
   *
   * @param console shows progress and warnings
   * @param clean is applied to each record's text
   */
  Replay(Configuration given, Console console, UnaryOperator<byte[]> clean) {
    this.config = new Configuration(given);
    this.console = console;
    this.clean = clean;
    config.set(LookbackOptions.ORDER, Order.EVENT_TIME);
    settings = JobOptions.settings(config, console::warn).build();
    reader = JobOptions.eventReader(config).withLayout(KafkaOptions.textLayout(config));
    check = new CommandCheck(config);
  }

  /**
   * Replays the events, and passes each result to {@code out} as a line of JSON. Returns the number
   * of rejections.
   */
  long run(String name, InputStream in, Consumer<byte[]> out) throws Exception {
    try (FileJob job = new FileJob(config);
        SortedSpool results = new SortedSpool(job.scratch("results"))) {
      ResultOrder order = new ResultOrder(results);
      try (EventTimeline events = new EventTimeline(job, order);
          ProgressLine progress = new ProgressLine(console)) {
        progress.show(() -> "reading: " + events.size() + " events");
        read(name, in, events);
        long total = events.size();
        AtomicLong sent = new AtomicLong();
        progress.show(() -> "replaying: " + sent + " of " + total + " events");
        job.run(settings, inputs -> feed(events, order, inputs, sent), order);
      }
      results.forEach(out::accept);
      console.flush();
      return order.rejections();
    }
  }

  private void read(String name, InputStream in, EventTimeline events) {
    EventWarnings warnings = new EventWarnings(name, console, check);
    boolean warnedOfEncoding = false;
    try (LineReader lines = new LineReader(in, HELD_LINE_BYTES)) {
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        if (!lines.isCut() && LineReader.isBlank(line)) {
          continue;
        }
        String source = name + ":" + lines.number();
        if (!warnedOfEncoding && !lines.isCut() && !Utf8.isValid(line)) {
          warnedOfEncoding = true;
          console.warn(FileFlags.notUtf8(source));
        }
        List<String> habits = new ArrayList<>(0);
        Event event =
            checked(
                lines.isCut()
                    ? reader.read(line, lines.rest(), EventTimeline.UNTIMED, source, habits::add)
                    : reader.read(line, EventTimeline.UNTIMED, source, habits::add));
        warnings.add(line, source, event, habits);
        events.add(cleaned(event), lines.number());
      }
      events.finish();
      warnings.finish();
    } catch (IOException e) {
      throw TextInput.unreadable(name, e);
    }
  }

  /**
   * Turns an invalid command into a rejection. The operator would reject it too, but it has to be
   * known while the file is read: a line without a timestamp gets one from the last accepted line,
   * and a rejected line must not count as that.
   */
  private Event checked(Event event) {
    if (event instanceof Event.OfCommand read) {
      Command<String> command = read.command();
      return checked(
          event,
          command.request(),
          reason -> new Rejection<>(command.key(), command.id(), reason, command.origin()));
    }
    if (event instanceof Event.OfAllKeys read) {
      AllKeysCommand command = read.command();
      return checked(
          event,
          command.request(),
          reason -> new Rejection<>(null, command.id(), reason, command.origin()));
    }
    return event;
  }

  private Event checked(
      Event event, @Nullable Request request, Function<String, Rejection<String>> reject) {
    try {
      check.check(request);
      return event;
    } catch (BadInputException e) {
      return new Event.Rejected(reject.apply(String.valueOf(e.getMessage())));
    }
  }

  private Event cleaned(Event event) {
    return event instanceof Event.OfText read
        ? new Event.OfText(
            new TextRecord<>(
                read.text().key(), read.text().timestamp(), clean.apply(read.text().text())))
        : event;
  }

  private void feed(EventTimeline events, ResultOrder order, FileJob.Inputs inputs, AtomicLong sent)
      throws IOException {
    AtomicLong time = new AtomicLong(Long.MIN_VALUE);
    events.forEach(
        (event, line) -> {
          time.set(EventTimeline.timeOf(event));
          if (event instanceof Event.OfText read) {
            inputs.send(Either.Left(read.text()));
          } else if (event instanceof Event.OfCommand read) {
            inputs.send(Either.Right(Either.Left(order.track(read.command(), line))));
          } else {
            inputs.send(
                Either.Right(Either.Right(order.track(((Event.OfAllKeys) event).command(), line))));
          }
          if (sent.incrementAndGet() % EVENTS_PER_WATERMARK == 0) {
            inputs.watermark(time.get() - 1);
          }
        });
    // This watermark tells every subtask the time of the last event, even those that did not
    // receive that event.
    inputs.watermark(time.get());
  }
}
