package dev.lookback.state.keyed;

import dev.lookback.index.filter.ChunkFilter;
import dev.lookback.index.filter.FilteredText;
import dev.lookback.index.text.TextBlock;
import dev.lookback.match.ChunkTimes;
import dev.lookback.match.RecordSpan;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.heap.HeapBudget;
import dev.lookback.state.value.Chunk;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.TextHeader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One key's stream in Flink state. It consists of <em>sealed</em> chunks, which are written once,
 * followed by the <em>open</em> chunk, a list to which each record is appended. When the open chunk
 * is full it is sealed, and chunks that are no longer needed are removed.
 *
 * <p>A record that does not fill the open chunk costs at most one append to that list, and no read.
 * Loading a key reads the header and the open chunk, but no sealed chunk.
 */
final class StoredText implements FilteredText {

  private final KeyedStates states;
  private final SealedChunks sealed;

  /** Holds the open chunk, unless the budget has evicted it. */
  private final ChunkCache<Chunk> cache;

  private final WriteBuffer writeBuffer;
  private final HeapBudget budget;

  /** The open chunk, if a sweep has read it in this event and kept it out of the cache. */
  private @Nullable Chunk swept;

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
    budget = shared.budget();
    sealed = new SealedChunks(shared, this::isInNewestEighth);
    cache =
        new ChunkCache<>((number, bytes, evict) -> shared.budget().leaseOpenChunk(bytes, evict));
    writeBuffer = new WriteBuffer(states, shared.allowance());
    TextHeader stored = exists ? StateAccess.get(states.textHeader::value) : null;

    header =
        stored != null
            ? stored
            : TextHeader.startingAt(shared.windowSettings().chunkBytes(), 0, 1, 0, Long.MIN_VALUE);
    headerStored = stored != null;
    newestTimestamp = header.newestTimestamp();
    Chunk open = headerStored ? readOpenChunk() : newOpenChunk(0, 0);
    length = open.end();
    lastRecord = open.lastRecord();
    cacheOpen(open);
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

  @Override
  public @Nullable ChunkFilter filterAt(long offset) {
    return offset >= header.openChunkStart() ? null : sealed.summary(numberAt(offset)).filter();
  }

  ChunkTimes timesAt(long offset) {
    return offset >= header.openChunkStart()
        ? openChunk().times()
        : sealed.summary(numberAt(offset)).times();
  }

  RecordSpan recordAt(long offset) {
    return chunkAt(offset).recordAt(offset);
  }

  RecordSpan record(long number) {
    if (cursor != null && number >= cursor.firstRecord() && number <= cursor.lastRecord()) {
      return cursor.record(number);
    }
    return chunkOfRecord(number).record(number);
  }

  WriteBuffer writeBuffer() {
    return writeBuffer;
  }

  void endEvent() {
    sealed.endEvent();
    swept = null;
    cursor = null;
  }

  void close() {
    sealed.close();
    cache.clear();
  }

  private void extendOpenChunk(KeyEvent.StoredRecord record) {
    writeBuffer.add(record);
    length += record.framed().length;
    Chunk open = cache.get(header.openChunk());
    if (open == null) {
      cursor = null;
      swept = null;
      return;
    }
    if (open.add(record.timestamp(), record.framed(), 0, record.framed().length)) {
      cacheOpen(open);
    }
  }

  /**
   * Stores the full open chunk as a sealed one, removes the chunks that end before {@code
   * retainFrom}, and starts a new open chunk.
   */
  private void seal(Chunk full, boolean recordGoesOn, long recordStart, long retainFrom) {
    long number = header.openChunk();
    full.seal();
    sealed.put(number, full, keepsSealedChunks);
    clearOpenChunk();
    cache.clear();
    long first = header.firstChunk();
    long firstOffset = header.firstOffset();
    // A chunk that ends just at the window's start may hold empty records of the window.
    while (first < number && firstOffset < retainFrom) {
      long end = header.allChunksFull() ? firstOffset + header.chunkBytes() : chunk(first).end();
      if (end >= retainFrom) {
        break;
      }
      sealed.remove(first++);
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
    cacheOpen(full.successor(header));
    cursor = null;
  }

  /** Removes all chunks, and starts an empty open chunk at {@code offset}. */
  private void restartAt(long offset, long recordStart) {
    for (long number = header.firstChunk(); number < header.openChunk(); number++) {
      sealed.remove(number);
    }
    sealed.close();
    clearOpenChunk();
    cache.clear();
    cursor = null;
    length = offset;
    store(
        TextHeader.startingAt(
            header.chunkBytes(), offset, lastRecord + 1, recordStart, newestTimestamp));
    cacheOpen(newOpenChunk(0, 0));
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
    return chunk(numberAt(offset));
  }

  /** Returns the number of the sealed chunk that holds an offset. */
  private long numberAt(long offset) {
    // No chunk is longer than chunkBytes, which bounds the chunk's number from both sides. If all
    // chunks are full, the two bounds are equal.
    int shift = Integer.numberOfTrailingZeros(header.chunkBytes());
    long low = header.firstChunk() + ((offset - header.firstOffset()) >> shift);
    long high = header.openChunk() - 1 - ((header.openChunkStart() - 1 - offset) >> shift);
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (sealed.summary(middle).filter().end() > offset) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /**
   * Finds a chunk that a record overlaps, by binary search. It first tries the chunk next to the
   * cursor, because reads are mostly sequential.
   */
  private Chunk chunkOfRecord(long record) {
    long low = record >= header.openChunkRecord() ? header.openChunk() : header.firstChunk();
    long high = header.openChunk();
    long guess = cursor == null ? low : cursorNumber + (record < cursor.firstRecord() ? -1 : 1);
    while (low <= high) {
      long number = guess >= low && guess <= high ? guess : (low + high) >>> 1;
      Chunk chunk = chunk(number);
      if (record < chunk.firstRecord()) {
        high = number - 1;
      } else if (record > chunk.lastRecord()) {
        low = number + 1;
      } else {
        return chunk;
      }
    }
    throw new IllegalStateException("no chunk holds record " + record + ": " + header);
  }

  private Chunk chunk(long number) {
    Chunk chunk = number == header.openChunk() ? openChunk() : sealed.get(number);
    cursor = chunk;
    cursorNumber = number;
    return chunk;
  }

  private Chunk openChunk() {
    Chunk open = cache.get(header.openChunk());
    if (open == null) {
      open = swept != null ? swept : readOpenChunk();
      cacheOpen(open);
    }
    return open;
  }

  private void cacheOpen(Chunk open) {
    swept = budget.isSweeping() && cache.get(header.openChunk()) == null ? open : null;
    if (swept == null) {
      cache.offer(header.openChunk(), open, open.ramBytesUsed());
    }
  }

  private Chunk readOpenChunk() {
    List<KeyEvent.StoredRecord> records = new ArrayList<>();
    StateAccess.get(states.openChunk::get).forEach(records::add);
    records.addAll(writeBuffer.records());
    Chunk open =
        newOpenChunk(
            records.stream().mapToInt(record -> record.framed().length).sum(), records.size());
    for (KeyEvent.StoredRecord record : records) {
      open.add(record.timestamp(), record.framed(), 0, record.framed().length);
      newestTimestamp = Math.max(newestTimestamp, record.timestamp());
    }
    return open;
  }

  private Chunk newOpenChunk(int byteRoom, int recordRoom) {
    return new Chunk(
        header.openChunkStart(),
        header.openChunkRecord(),
        header.openChunkRecordStart(),
        byteRoom,
        recordRoom);
  }

  private boolean isInNewestEighth(long number) {
    return 8 * (header.openChunk() - number) <= header.openChunk() - header.firstChunk();
  }
}
