package dev.lookback.state.keyed;

import dev.lookback.index.search.IndexedStream;
import dev.lookback.match.Window;
import dev.lookback.match.rule.KeyRules;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.KeyHeader;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The in-memory form of one key: its text, index, rules and pending events. Every change is written
 * to state at once, except for the records in its {@link WriteBuffer}, its {@link WorkQueue}, and
 * the order of its rules' groups. It may only be used while its key is Flink's current key.
 */
public final class LiveKey {
  private final LiveKeyCache.SharedParts shared;
  private final KeyRules rules;
  private final PendingQueries pending;
  private final ReorderBuffer buffer;
  private final WorkQueue work;
  private @Nullable KeyHeader header;
  private StoredText text;
  private IndexedStream index;

  /** The work that the key has done out of turn, since it last had a turn. */
  public long unitsOutOfTurn;

  /** How many turns the key has had since it became busy. */
  public long turnsWhileBusy;

  /** Whether the key is on the list of those that want spare time for their trees. */
  public boolean awaitsSpareTime;

  LiveKey(LiveKeyCache.SharedParts shared) {
    this.shared = shared;
    KeyedStates states = shared.states();
    header = StateAccess.get(states.keyHeader::value);
    boolean exists = header != null;
    rules =
        new KeyRules(
            shared.sharedRules(),
            shared.pool(),
            new FlinkRuleStore(states, shared.budget(), exists),
            shared.limits());
    rules.seeSharedAsOf(header == null ? 0 : header.allKeysThrough());
    pending = new PendingQueries(states, exists);
    buffer = new ReorderBuffer(states);
    work = new WorkQueue(states);
    text = new StoredText(shared, exists);
    index = openIndex();
  }

  /** Returns whether the key has had text or a rule since it was last forgotten. */
  public boolean exists() {
    return header != null;
  }

  /** Returns the header of a key that exists. */
  public KeyHeader header() {
    return Objects.requireNonNull(header);
  }

  /** Stores the header, which makes the key exist. */
  public void setHeader(KeyHeader next) {
    if (!next.equals(header)) {
      StateAccess.run(() -> shared.states().keyHeader.update(next));
      header = next;
      rules.seeSharedAsOf(next.allKeysThrough());
    }
  }

  /** Returns the rules in force. */
  public KeyRules rules() {
    return rules;
  }

  /** Returns the queries that await their answers. */
  public PendingQueries pending() {
    return pending;
  }

  /** Returns what the key has yet to do. */
  public WorkQueue work() {
    return work;
  }

  /** Returns the index, for building its trees. */
  public IndexedStream index() {
    return index;
  }

  /** Returns the events that wait for the watermark. They are kept even if the key is forgotten. */
  public ReorderBuffer buffer() {
    return buffer;
  }

  /** Returns the current window. */
  public Window window() {
    return window(windowStartAt(text.length()), text.length(), text.lastRecord());
  }

  /** Returns the window as it was when a delayed query took effect. */
  public Window windowOf(DelayedQuery query) {
    return window(query.windowStart(), query.windowEnd(), query.lastRecord());
  }

  /** Returns the bytes of text and patterns that have come since the oldest delayed query. */
  public long bytesWaited() {
    return pending.bytesWaited(text.length());
  }

  /** Returns whether a record has come since the text was last discarded. */
  public boolean hasText() {
    return newestTimestamp() != Long.MIN_VALUE;
  }

  /** Returns the greatest timestamp of the text, or {@code Long.MIN_VALUE} if there is no text. */
  public long newestTimestamp() {
    return text.newestTimestamp();
  }

  /**
   * Notes that the key is being searched. Its new chunks are then kept in the cache, and the trees
   * that it asks for in this event count as needed by a query.
   */
  public void expectQueries() {

    text.keepSealedChunks();
    shared.budget().serveQuery();
  }

  /** Appends a record to the stream, and does tree-building work in proportion to its length. */
  public void append(KeyEvent.StoredRecord record) {
    long retainFrom = retainFromAt(text.length() + record.framed().length);
    text.append(record, retainFrom);
    index.advance(retainFrom, text.length());
  }

  /** Removes the text, so that the window becomes empty. No delayed query may be waiting. */
  public void discardText() {
    text.discard();
    index.advance(text.length(), text.length());
  }

  /**
   * Removes the key from state, so that its next record starts at offset 0. The key must have no
   * rules of its own and no pending queries.
   */
  public void forget() {
    rules.clearProgress();
    discardText();
    shared.states().textHeader.clear();
    shared.states().keyHeader.clear();
    header = null;
    text.close();
    index.close();
    text = new StoredText(shared, false);
    index = openIndex();
  }

  /**
   * Drops the references that only the current event needed, and returns the heap that the key
   * takes apart from its trees and chunks, which have their own leases.
   */
  long endEvent() {
    text.endEvent();
    return 1400 + rules.ramBytesUsed() + index.ramBytesUsed();
  }

  WriteBuffer writeBuffer() {
    return text.writeBuffer();
  }

  void close() {
    rules.close();
    text.close();
    index.close();
  }

  private IndexedStream openIndex() {
    WindowSettings windowSettings = shared.windowSettings();
    if (windowSettings.eager() && !shared.context().buildsInSpareTime()) {
      text.keepSealedChunks();
    }
    return new IndexedStream(
        windowSettings.plan(),
        windowSettings.eager(),
        shared.context(),
        text,
        retainFromAt(text.length()),
        text.length());
  }

  private Window window(long start, long end, long lastRecord) {
    return new StoredWindow(text, index, shared.windowSettings().framing(), start, end, lastRecord);
  }

  private long windowStartAt(long streamLength) {
    return Math.max(text.firstOffset(), streamLength - shared.windowSettings().window());
  }

  /**
   * Returns the oldest offset that the window or a waiting query needs at this length of stream.
   */
  private long retainFromAt(long streamLength) {
    DelayedQuery oldest = pending.oldest();
    long windowStart = Math.min(windowStartAt(streamLength), work.oldestWindowStart());
    return oldest == null ? windowStart : Math.min(windowStart, oldest.windowStart());
  }
}
