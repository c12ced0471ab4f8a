package dev.lookback.state.keyed;

import dev.lookback.state.value.Chunk;
import dev.lookback.state.value.PackedChunk;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The few chunks that a subtask has unpacked last and that the heap budget had no room for. Each
 * gives its array to a later one, so a long scan makes no garbage and stays in the processor's
 * cache.
 */
final class RecentChunks {
  private static final int COUNT = 8;

  private record Entry(Object owner, long number, Chunk chunk) {}

  /** Least recently used first. */
  private final List<Entry> entries = new ArrayList<>();

  @Nullable Chunk get(Object owner, long number) {
    for (int i = entries.size() - 1; i >= 0; i--) {
      if (entries.get(i).number == number && entries.get(i).owner == owner) {
        Entry used = entries.remove(i);
        entries.add(used);
        return used.chunk;
      }
    }
    return null;
  }

  /** Unpacks a chunk. It may take the text of the one that was used longest ago. */
  Chunk unpack(Object owner, long number, PackedChunk packed) {
    byte[] spare = entries.size() < COUNT ? new byte[0] : entries.remove(0).chunk.takeArray();
    Chunk chunk =
        Chunk.unpack(packed, spare.length == packed.length() ? spare : new byte[packed.length()]);
    entries.add(new Entry(owner, number, chunk));
    return chunk;
  }

  void forget(Object owner) {
    entries.removeIf(entry -> entry.owner == owner);
  }
}
