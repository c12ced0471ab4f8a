package dev.lookback.state.keyed;

import dev.lookback.index.text.TextBlock;
import dev.lookback.index.text.TextSource;
import dev.lookback.match.RecordSpan;
import dev.lookback.state.StateKind;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.codec.StateFormat;
import dev.lookback.state.value.Chunk;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.TextHeader;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One key's stream in Flink state. It consists of <em>sealed</em> chunks, which are written once,
 * followed by the <em>open</em> chunk, a list to which each record is appended. When the open chunk
 * is full it is sealed, and chunks that are no longer needed are removed.
 *
 * <p>A record that does not fill the open chunk costs at most one append to that list, and no read.
 * Loading a key reads the header and the open chunk, but no sealed chunk.
 */
final class StoredText implements TextSource {
  private static final int MIN_CHUNK_BYTES = 256;
  private static final int MAX_CHUNK_BYTES = 16 * 1024;

  private final KeyedStates states;
  private final ChunkCache cache;
  private final WriteBuffer writeBuffer;
  private TextHeader header;
  private boolean headerStored;
  private long length;
  private long lastRecord;
  private long newestTimestamp;
  private boolean keepsSealedChunks;

  /**
   * The chunk that was last read in this event. The reference is not counted in the heap budget, so
   * it is dropped when the event ends.
   */
  private @Nullable Chunk cursor;

  private long cursorNumber;

  /** Loads the current key's text; {@code exists} is false if it is known to have none. */
  StoredText(LiveKeyCache.SharedParts shared, boolean exists) {
    states = shared.states();
    cache = new ChunkCache(shared.budget());
    writeBuffer = new WriteBuffer(states, shared.allowance());
    TextHeader stored = exists ? StateAccess.get(states.textHeader::value) : null;
    long chunkBytes =
        Math.max(MIN_CHUNK_BYTES, Math.min(MAX_CHUNK_BYTES, shared.windowSettings().window() / 4));
    header =
        stored != null
            ? stored
            : TextHeader.startingAt((int) Long.highestOneBit(chunkBytes), 0, 1, 0, Long.MIN_VALUE);
    headerStored = stored != null;
    newestTimestamp = header.newestTimestamp();
    Chunk open = headerStored ? readOpenChunk() : newOpenChunk();
    length = open.end();
    lastRecord = open.lastRecord();
    cache.put(header.openChunk(), open);
  }

  long length() {
    return length;
  }

  long lastRecord() {
    return lastRecord;
  }

  /** Returns the offset of the oldest byte that is kept. */
  long firstOffset() {
    return header.firstOffset();
  }

  /** Returns the number of the oldest record that is kept, or of the next if there is none. */
  long firstRecord() {
    return chunk(header.firstChunk()).firstRecord();
  }

  /**
   * Returns the greatest timestamp since the text was last discarded, or {@code Long.MIN_VALUE} if
   * there has been no record since.
   */
  long newestTimestamp() {
    return newestTimestamp;
  }

  /**
   * Makes chunks stay in the cache when they are sealed. Otherwise they are cached only once read.
   */
  void keepSealedChunks() {
    keepsSealedChunks = true;
  }

  /**
   * Appends a record. Bytes before the offset {@code retainFrom} are no longer needed and may be
   * dropped, including bytes of this record.
   */
  void append(KeyEvent.StoredRecord record, long retainFrom) {
    byte[] framed = record.framed();
    long recordStart = length;
    int done = 0;
    if (retainFrom > length) {
      done = (int) (retainFrom - length);
      restartAt(retainFrom, recordStart);
    } else if (!headerStored) {
      store(header);
    }
    lastRecord++;
    newestTimestamp = Math.max(newestTimestamp, record.timestamp());
    do {
      int room = header.chunkBytes() - (int) (length - header.openChunkStart());
      int taken = Math.min(framed.length - done, room);
      if (taken < room && lastRecord - header.openChunkRecord() + 1 < header.chunkBytes()) {
        extendOpenChunk(
            done == 0
                ? record
                : new KeyEvent.StoredRecord(
                    record.timestamp(), Arrays.copyOfRange(framed, done, framed.length)));
        return;
      }
      Chunk full = chunk(header.openChunk());
      full.add(record.timestamp(), framed, done, taken);
      length += taken;
      done += taken;
      seal(full, done < framed.length, recordStart, retainFrom);
    } while (done < framed.length);
  }

  /** Removes all text. Offsets and record numbers go on from where they are. */
  void discard() {
    newestTimestamp = Long.MIN_VALUE;
    restartAt(length, length);
  }

  @Override
  public TextBlock blockAt(long offset) {
    return chunkAt(offset).block();
  }

  RecordSpan recordAt(long offset) {
    return chunkAt(offset).recordAt(offset);
  }

  RecordSpan record(long number) {
    if (cursor != null && number >= cursor.firstRecord() && number <= cursor.lastRecord()) {
      return cursor.record(number);
    }
    return search(
            header.firstChunk(),
            header.openChunk(),
            chunk -> number < chunk.firstRecord() ? -1 : number > chunk.lastRecord() ? 1 : 0)
        .record(number);
  }

  WriteBuffer writeBuffer() {
    return writeBuffer;
  }

  void endEvent() {
    cursor = null;
  }

  void close() {
    cache.clear();
  }

  private void extendOpenChunk(KeyEvent.StoredRecord record) {
    writeBuffer.add(record);
    length += record.framed().length;
    Chunk open = cache.get(header.openChunk());
    if (open == null) {
      cursor = null;
      return;
    }
    if (open.add(record.timestamp(), record.framed(), 0, record.framed().length)) {
      cache.put(header.openChunk(), open);
    }
  }

  /**
   * Stores the full open chunk as a sealed one, removes the chunks that end before {@code
   * retainFrom}, and starts a new open chunk.
   */
  private void seal(Chunk full, boolean recordGoesOn, long recordStart, long retainFrom) {
    long number = header.openChunk();
    full.seal();
    StateAccess.run(() -> states.chunks.put(number, full));
    clearOpenChunk();
    if (keepsSealedChunks) {
      cache.put(number, full);
    } else {
      cache.remove(number);
    }
    long first = header.firstChunk();
    long firstOffset = header.firstOffset();
    // A chunk that ends just at the window's start may hold empty records of the window.
    while (first < number && firstOffset < retainFrom) {
      long end = header.allChunksFull() ? firstOffset + header.chunkBytes() : chunk(first).end();
      if (end >= retainFrom) {
        break;
      }
      long dropped = first++;
      StateAccess.run(() -> states.chunks.remove(dropped));
      cache.remove(dropped);
      firstOffset = end;
    }
    store(
        new TextHeader(
            header.chunkBytes(),
            first,
            firstOffset,
            number + 1,
            length,
            recordGoesOn ? lastRecord : lastRecord + 1,
            recordGoesOn ? recordStart : length,
            newestTimestamp));
    cache.put(number + 1, full.successor(header));
    cursor = null;
  }

  /** Removes all chunks, and starts an empty open chunk at {@code offset}. */
  private void restartAt(long offset, long recordStart) {
    for (long number = header.firstChunk(); number < header.openChunk(); number++) {
      long dropped = number;
      StateAccess.run(() -> states.chunks.remove(dropped));
    }
    clearOpenChunk();
    cache.clear();
    cursor = null;
    length = offset;
    store(
        TextHeader.startingAt(
            header.chunkBytes(), offset, lastRecord + 1, recordStart, newestTimestamp));
    cache.put(header.openChunk(), newOpenChunk());
  }

  private void clearOpenChunk() {
    writeBuffer.drop();
    states.openChunk.clear();
  }

  private void store(TextHeader next) {
    StateAccess.run(() -> states.textHeader.update(next));
    header = next;
    headerStored = true;
  }

  private Chunk chunkAt(long offset) {
    if (cursor != null && offset >= cursor.start() && offset < cursor.end()) {
      return cursor;
    }
    if (offset >= header.openChunkStart()) {
      return chunk(header.openChunk());
    }
    // No chunk is longer than chunkBytes, which bounds the chunk's number from both sides. If all
    // chunks are full, the two bounds are equal.
    return search(
        header.firstChunk() + (offset - header.firstOffset()) / header.chunkBytes(),
        header.openChunk() - 1 - (header.openChunkStart() - 1 - offset) / header.chunkBytes(),
        chunk -> offset < chunk.start() ? -1 : offset >= chunk.end() ? 1 : 0);
  }

  /**
   * Finds a chunk by binary search. It first tries the chunk next to the cursor, because reads are
   * mostly sequential. {@code direction} is -1 if the target is before a chunk, 1 if after, and 0
   * if inside.
   */
  private Chunk search(long first, long last, ToIntFunction<Chunk> direction) {
    long low = first;
    long high = last;
    long guess = cursor == null ? low : cursorNumber + direction.applyAsInt(cursor);
    while (low <= high) {
      long number = guess >= low && guess <= high ? guess : (low + high) >>> 1;
      Chunk chunk = chunk(number);
      int side = direction.applyAsInt(chunk);
      if (side == 0) {
        return chunk;
      }
      low = side > 0 ? number + 1 : low;
      high = side < 0 ? number - 1 : high;
    }
    throw new IllegalStateException("no chunk holds what was asked for: " + header);
  }

  private Chunk chunk(long number) {
    Chunk chunk = cache.get(number);
    if (chunk == null) {
      chunk = number == header.openChunk() ? readOpenChunk() : readChunk(number);
      cache.put(number, chunk);
    }
    cursor = chunk;
    cursorNumber = number;
    return chunk;
  }

  private Chunk readChunk(long number) {
    return StateAccess.get(
        () -> {
          Chunk chunk = states.chunks.get(number);
          if (chunk == null) {
            throw StateFormat.corrupt(StateKind.CHUNKS.name(), "chunk " + number + " is missing");
          }
          return chunk;
        });
  }

  private Chunk readOpenChunk() {
    Chunk open = newOpenChunk();
    for (Iterable<KeyEvent.StoredRecord> part :
        List.of(StateAccess.get(states.openChunk::get), writeBuffer.records())) {
      for (KeyEvent.StoredRecord record : part) {
        open.add(record.timestamp(), record.framed(), 0, record.framed().length);
        newestTimestamp = Math.max(newestTimestamp, record.timestamp());
      }
    }
    return open;
  }

  private Chunk newOpenChunk() {
    return new Chunk(
        header.openChunkStart(), header.openChunkRecord(), header.openChunkRecordStart(), 0, 0);
  }
}
