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
 * One key on the heap. Every change but its {@link WriteBuffer} is written through to state. It may
 * only be used while its key is Flink's current one.
 */
public final class LiveKey {
  private final LiveKeyCache.SharedParts shared;
  private final KeyRules rules;
  private final PendingQueries pending;
  private final ReorderBuffer buffer;
  private @Nullable KeyHeader header;
  private StoredText text;
  private IndexedStream index;

  LiveKey(LiveKeyCache.SharedParts shared) {
    this.shared = shared;
    KeyedStates states = shared.states();
    header = StateAccess.get(states.keyHeader::value);
    boolean exists = header != null;
    rules =
        new KeyRules(
            shared.sharedRules(),
            shared.pool(),
            new FlinkRuleStore(states, exists),
            shared.limits());
    pending = new PendingQueries(states, exists);
    buffer = new ReorderBuffer(states);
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

  /** Returns the index, for building its trees. */
  public IndexedStream index() {
    return index;
  }

  /** Returns the events that wait for the watermark. They outlast the forgetting of the key. */
  public ReorderBuffer buffer() {
    return buffer;
  }

  /** Returns the window as it stands. */
  public Window window() {
    return window(windowStartAt(text.length()), text.length(), text.lastRecord());
  }

  /** Returns the window that a delayed query was asked of. */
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

  /** Returns the greatest timestamp of the text; the least long if there is no text. */
  public long newestTimestamp() {
    return text.newestTimestamp();
  }

  /** Takes note that the key is being searched, so that its text and trees are worth heap. */
  public void expectQueries() {
    text.keepSealedChunks();
    shared.budget().serveQuery();
  }

  /** Appends a record to the stream and pays its share of building trees. */
  public void append(KeyEvent.StoredRecord record) {
    long retainFrom = retainFromAt(text.length() + record.framed().length);
    text.append(record, retainFrom);
    index.advance(retainFrom, text.length());
  }

  /** Removes the text, of which no delayed query may be waiting. The window becomes empty. */
  public void discardText() {
    text.discard();
    index.advance(text.length(), text.length());
  }

  /** Removes a key that has no rules or pending queries. It restarts at offset 0. */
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

  /** Lets go of what the event borrowed, and returns the heap that is not leased otherwise. */
  long endEvent() {
    text.endEvent();
    return 700 + rules.ramBytesUsed() + index.ramBytesUsed();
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
    if (windowSettings.eager()) {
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

  private long retainFromAt(long streamLength) {
    DelayedQuery oldest = pending.oldest();
    long windowStart = windowStartAt(streamLength);
    return oldest == null ? windowStart : Math.min(windowStart, oldest.windowStart());
  }
}
