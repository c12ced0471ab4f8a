package dev.lookback.state.keyed;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.state.StateKind;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.codec.StateFormat;
import dev.lookback.state.heap.HeapBudget;
import dev.lookback.state.value.Chunk;
import dev.lookback.state.value.ChunkSummary;
import dev.lookback.state.value.PackedChunk;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One key's sealed chunks and their summaries, by number. State holds the chunks packed. The heap
 * caches summaries, packed chunks and, if there is room to spare, unpacked ones.
 */
final class SealedChunks {
  /** Summaries are cached in pages of this many, so that a search touches few leases. */
  private static final int PAGE = 64;

  private static final int PAGE_OVERHEAD_BYTES = 480;

  /** What a read of Flink state costs, in units of work. */
  private static final int UNITS_PER_READ = 8000;

  private final KeyedStates states;
  private final IndexStats stats;
  private final HeapBudget budget;
  private final ChunkCache<PackedChunk> packed;
  private final ChunkCache<Chunk> unpacked;
  private final ChunkCache<Page> pages;

  private final RecentChunks recent;
  private final boolean isEager;

  /** The page that the current event has used last. */
  private @Nullable Page page;

  private static final class Page {
    final long number;
    final @Nullable ChunkSummary[] summaries = new ChunkSummary[PAGE];
    long bytes = PAGE_OVERHEAD_BYTES;

    /** Whether {@link #bytes} has changed since the cache was told. */
    boolean hasGrown;

    Page(long number) {
      this.number = number;
    }
  }

  /** {@code isNewest} tells by a chunk's number whether it is part of the key's newest text. */
  SealedChunks(LiveKeyCache.SharedParts shared, LongPredicate isNewest) {
    states = shared.states();
    stats = shared.context().stats();
    budget = shared.budget();
    recent = shared.recentChunks();
    isEager = shared.windowSettings().eager();
    packed = new ChunkCache<>((number, bytes, evict) -> budget.tryLeasePacked(bytes, evict));
    unpacked =
        new ChunkCache<>(
            (number, bytes, evict) -> budget.tryLeaseUnpacked(bytes, isNewest.test(number), evict));
    pages = new ChunkCache<>((number, bytes, evict) -> budget.leaseSummaries(bytes, evict));
  }

  /** Stores a chunk that has just been sealed. {@code isWanted} says whether to cache it too. */
  void put(long number, Chunk chunk, boolean isWanted) {
    PackedChunk compact = StateAccess.get(chunk::pack);
    StateAccess.run(() -> states.chunks.put(number, compact));
    ChunkSummary summary = summarize(number, chunk);
    if (isWanted) {
      packed.offer(number, compact, compact.ramBytesUsed());
    }
    // With the summaries of all keys on the heap, a search of all keys reads little state.
    if (pages.get(number / PAGE) != null
        || (isEager && budget.hasRoomForSummaries(PAGE * summary.ramBytesUsed()))) {
      remember(pageOf(number), number, summary);
    }
  }

  Chunk get(long number) {
    Chunk chunk = unpacked.get(number);
    if (chunk == null) {
      chunk = recent.get(this, number);
    }
    return chunk != null ? chunk : unpack(number);
  }

  /** Returns a chunk's summary. If state has none, as after a migration, it is made and stored. */
  ChunkSummary summary(long number) {
    Page holder = pageOf(number);
    ChunkSummary summary = holder.summaries[(int) (number % PAGE)];
    if (summary == null) {
      stats.spendOutsideIndex(UNITS_PER_READ);
      ChunkSummary stored =
          StateAccess.<@Nullable ChunkSummary>get(() -> states.summaries.get(number));
      summary = stored != null ? stored : summarize(number, get(number));
      remember(holder, number, summary);
    }
    return summary;
  }

  /** Removes the oldest chunk. */
  void remove(long number) {
    StateAccess.run(() -> states.chunks.remove(number));
    StateAccess.run(() -> states.summaries.remove(number));
    packed.remove(number);
    unpacked.remove(number);
    if (number % PAGE == PAGE - 1) {
      leavePage();
      pages.remove(number / PAGE);
    }
  }

  /** Accounts for the summaries that the current event has read. */
  void endEvent() {

    leavePage();
  }

  /** Empties the caches. */
  void close() {
    recent.forget(this);
    page = null;
    packed.clear();
    unpacked.clear();
    pages.clear();
  }

  private Chunk unpack(long number) {
    PackedChunk cached = packed.get(number);
    PackedChunk compact = cached != null ? cached : read(number);

    stats.spendOutsideIndex(compact.length() / 2);
    budget.unpacked(compact.length());
    Chunk kept =
        unpacked.tryMake(
            number,
            () -> Chunk.unpack(compact, new byte[compact.length()]),
            Chunk.ramBytesFor(compact.length(), compact.records()));
    return kept != null ? kept : recent.unpack(this, number, compact);
  }

  private PackedChunk read(long number) {
    stats.spendOutsideIndex(UNITS_PER_READ);
    PackedChunk compact =
        StateAccess.get(
            () -> {
              PackedChunk stored = states.chunks.get(number);
              if (stored == null) {
                throw StateFormat.corrupt(
                    StateKind.CHUNKS.name(), "chunk " + number + " is missing");
              }
              return stored;
            });
    packed.offer(number, compact, compact.ramBytesUsed());
    return compact;
  }

  private ChunkSummary summarize(long number, Chunk chunk) {
    ChunkSummary summary = ChunkSummary.of(chunk);
    StateAccess.run(() -> states.summaries.put(number, summary));
    return summary;
  }

  private Page pageOf(long number) {
    if (page == null || page.number != number / PAGE) {
      leavePage();
      Page cached = pages.get(number / PAGE);
      page = cached != null ? cached : new Page(number / PAGE);
    }
    return page;
  }

  private static void remember(Page holder, long number, ChunkSummary summary) {
    holder.summaries[(int) (number % PAGE)] = summary;
    holder.bytes += summary.ramBytesUsed();
    holder.hasGrown = true;
  }

  private void leavePage() {
    if (page != null && page.hasGrown && (!budget.isSweeping() || pages.get(page.number) != null)) {
      page.hasGrown = false;
      pages.offer(page.number, page, page.bytes);
    }
    page = null;
  }
}
