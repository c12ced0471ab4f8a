package dev.lookback.jobs.replay;

import dev.lookback.LookbackTypes;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.file.FileJob;
import dev.lookback.jobs.file.SortedSpool;
import dev.lookback.jobs.file.SortedSpool.Place;
import dev.lookback.jobs.json.Event;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Gives each line of a file of events its time, and sorts the events by it on disk.
 *
 * <p>A line without a time takes that of the accepted line before it, plus one. For a command there
 * are two corrections. It never stands before a record of its key that is above it in the file. And
 * if it is above the file's first time, it stands just before that time, and not in 1970.
 */
final class EventTimeline implements AutoCloseable {
  /** The timestamp of an event whose line gives none. */
  static final long UNTIMED = Long.MIN_VALUE;

  private static final int TEXT_FIRST = 0;
  private static final int COMMANDS_SECOND = 1;
  private static final int ALL_KEYS_LAST = 2;

  private final TypeSerializer<TextRecord<String>> records =
      serializer(LookbackTypes.textRecords(Types.STRING));
  private final TypeSerializer<Command<String>> commands =
      serializer(LookbackTypes.commands(Types.STRING));
  private final TypeSerializer<AllKeysCommand> allKeysCommands =
      serializer(LookbackTypes.allKeysCommands());
  private final TypeSerializer<Result<String>> rejections =
      serializer(LookbackTypes.results(Types.STRING));
  private final DataOutputSerializer buffer = new DataOutputSerializer(256);

  private final Path heldFolder;
  private final SortedSpool sorted;
  private final ResultOrder order;
  private final Map<String, Long> newestByKey = new HashMap<>();
  private long newest = Long.MIN_VALUE;
  private long previous;
  private boolean hasSeenTime;

  /** The lines from the first command on, for as long as no line has given a time. */
  private @Nullable SortedSpool held;

  private long heldEvents;

  /** Takes an event and the number of its line. */
  interface Visitor {
    void visit(Event event, long line) throws IOException;
  }

  /**
   * Creates a timeline in the job's scratch folder. Rejected lines go straight to {@code order}.
   */
  EventTimeline(FileJob job, ResultOrder order) throws IOException {
    this.sorted = new SortedSpool(job.scratch("events"));
    this.heldFolder = job.scratch("held");
    this.order = order;
  }

  /** Adds the file's next line. */
  void add(Event event, long line) throws IOException {
    long time = timeOf(event);
    if (!hasSeenTime && time != UNTIMED) {
      hasSeenTime = true;
      previous = held == null ? previous : time - heldEvents - 1;
      finish();
    }
    if (!hasSeenTime
        && held == null
        && (event instanceof Event.OfCommand || event instanceof Event.OfAllKeys)) {
      held = new SortedSpool(heldFolder);
    }
    if (held != null) {
      held.add(new Place(0, 0), pack(event, line));
      heldEvents += event instanceof Event.Rejected ? 0 : 1;
    } else {
      place(event, line);
    }
  }

  /** Places the lines that are still held. Call it at the end of the file. */
  void finish() throws IOException {
    try (SortedSpool lines = held) {
      held = null;
      if (lines != null) {
        lines.forEach(packed -> unpack(packed, this::place));
      }
    }
  }

  long size() {
    return sorted.size();
  }

  /** Visits the accepted events in the order in which they take effect. */
  void forEach(Visitor visitor) throws IOException {
    sorted.forEach(packed -> unpack(packed, visitor));
  }

  /** Returns an event's timestamp. That of a rejection is {@link #UNTIMED}. */
  static long timeOf(Event event) {
    if (event instanceof Event.OfText read) {
      return read.text().timestamp();
    }
    if (event instanceof Event.OfCommand read) {
      return read.command().timestamp();
    }
    return event instanceof Event.OfAllKeys read ? read.command().timestamp() : UNTIMED;
  }

  @Override
  public void close() {
    sorted.close();
    if (held != null) {
      held.close();
    }
  }

  private void place(Event event, long line) throws IOException {
    if (event instanceof Event.OfText read) {
      TextRecord<String> text = read.text();
      long time = advance(event, Long.MIN_VALUE);
      newestByKey.merge(text.key(), time, Math::max);
      newest = Math.max(newest, time);
      sort(new Event.OfText(new TextRecord<>(text.key(), time, text.text())), TEXT_FIRST, line);
    } else if (event instanceof Event.OfCommand read) {
      Command<String> given = read.command();
      long time = advance(event, newestByKey.getOrDefault(given.key(), Long.MIN_VALUE));
      sort(
          new Event.OfCommand(
              new Command<>(given.key(), time, given.id(), given.request(), given.origin())),
          COMMANDS_SECOND,
          line);
    } else if (event instanceof Event.OfAllKeys read) {
      AllKeysCommand given = read.command();
      long time = advance(event, newest);
      sort(
          new Event.OfAllKeys(
              new AllKeysCommand(time, given.id(), given.request(), given.origin())),
          ALL_KEYS_LAST,
          line);
    } else {
      order.addUnread(((Event.Rejected) event).rejection(), previous, line);
    }
  }

  private long advance(Event event, long notBefore) {
    previous = timeOf(event) != UNTIMED ? timeOf(event) : Math.max(previous + 1, notBefore);
    return previous;
  }

  private void sort(Event event, int rank, long line) throws IOException {
    sorted.add(new Place(timeOf(event), rank), pack(event, line));
  }

  private byte[] pack(Event event, long line) throws IOException {
    buffer.clear();
    buffer.writeLong(line);
    if (event instanceof Event.OfText read) {
      buffer.writeByte('t');
      records.serialize(read.text(), buffer);
    } else if (event instanceof Event.OfCommand read) {
      buffer.writeByte('c');
      commands.serialize(read.command(), buffer);
    } else if (event instanceof Event.OfAllKeys read) {
      buffer.writeByte('a');
      allKeysCommands.serialize(read.command(), buffer);
    } else {
      buffer.writeByte('r');
      rejections.serialize(((Event.Rejected) event).rejection(), buffer);
    }
    return buffer.getCopyOfBuffer();
  }

  private void unpack(byte[] packed, Visitor visitor) throws IOException {
    DataInputDeserializer in = new DataInputDeserializer(packed);
    long line = in.readLong();
    visitor.visit(
        switch (in.readByte()) {
          case 't' -> new Event.OfText(records.deserialize(in));
          case 'c' -> new Event.OfCommand(commands.deserialize(in));
          case 'a' -> new Event.OfAllKeys(allKeysCommands.deserialize(in));
          default -> new Event.Rejected((Rejection<String>) rejections.deserialize(in));
        },
        line);
  }

  private static <T> TypeSerializer<T> serializer(TypeInformation<T> type) {
    return type.createSerializer(new SerializerConfigImpl());
  }
}
