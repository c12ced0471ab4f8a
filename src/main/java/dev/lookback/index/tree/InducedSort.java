package dev.lookback.index.tree;

import java.util.Arrays;

/**
 * One level of the linear-time suffix sort SA-IS (Nong, Zhang and Chan), with no sentinel symbol.
 *
 * <p>A suffix is S if it is smaller than the next one, else L, and LMS if it is S and follows an L.
 * The order of the LMS suffixes induces that of all others in two sweeps. The same sweeps, started
 * from any order, sort the substrings from one LMS position to the next; the names of those form a
 * text of at most half the length, whose suffix array is the order of the LMS suffixes.
 *
 * <p>Most of those substrings are repeats. Unlike the textbook, we sort and name only the
 * originals, and a repeat takes the name of its original.
 *
 * <p>A level sorts into {@code suffixes[0, length)}. During the sweeps, an entry's sign bit says
 * that an S suffix precedes it.
 */
final class InducedSort {
  /** With the alphabet no larger than the text, a level takes at most 20 units a symbol. */
  static final int MAX_UNITS_PER_SYMBOL = 40;

  private static final int AFTER_S = Integer.MIN_VALUE;

  // The numbers of scratch arrays: one that all levels share, and then two for each level.
  private static final int CURSORS = 0;
  private static final int PER_LEVEL = 1;

  private final Schedule schedule;
  private final Scratch scratch;
  private final int level;
  private final int[] suffixes;
  private final PackedText text;
  private final int length;
  private final int alphabet;

  private int[] bucketStarts = Text.NO_INTS;
  private int[] cursors = Text.NO_INTS;

  /** The LMS positions, descending. */
  private int[] lms = Text.NO_INTS;

  private int lmsCount;
  private int nextIsS;
  private int originalCount;
  private int named;
  private int names;
  private int previousSpan;
  private int matchedBytes;

  private InducedSort(
      Schedule schedule,
      Scratch scratch,
      int level,
      int[] suffixes,
      PackedText text,
      int length,
      int alphabet) {
    this.schedule = schedule;
    this.scratch = scratch;
    this.level = level;
    this.suffixes = suffixes;
    this.text = text;
    this.length = length;
    this.alphabet = alphabet;
  }

  /** Plans the sort of symbols below {@code alphabet} into a fresh array of the text's length. */
  static void plan(
      Schedule schedule, Scratch scratch, PackedText text, int alphabet, int[] suffixes) {
    new InducedSort(schedule, scratch, 0, suffixes, text, suffixes.length, alphabet).planLevel();
  }

  /**
   * Bounds the scratch: all levels' LMS positions, texts and buckets, the cursors and the cache.
   */
  static long maxScratchInts(int length, int alphabet) {
    return 3L * length
        + alphabet
        + Math.max(alphabet, length / 2)
        + RepeatCache.maxScratchInts(length / 2)
        + 256;
  }

  private void planLevel() {
    bucketStarts = scratch.ints(PER_LEVEL + 2 * level, alphabet + 1);
    lms = scratch.ints(PER_LEVEL + 2 * level + 1, length / 2 + 1);
    cursors = scratch.ints(CURSORS, alphabet);
    bucketStarts[0] = 0;
    schedule.loop(alphabet, (from, to) -> Arrays.fill(bucketStarts, from + 1, to + 1, 0));
    schedule.then(() -> bucketStarts[text.get(length - 1) + 1]++);
    schedule.loop(length - 1, this::countAndClassify);
    schedule.loop(alphabet, this::sumBuckets);
    if (level > 0) {
      planClearing(0);
    }
    schedule.then(this::planSubstringSort);
  }

  private void planSubstringSort() {
    if (lmsCount <= 1) {
      suffixes[0] = lmsCount == 0 ? 0 : lms[0];
      planInduction();
      return;
    }
    // In the order of the text: first the position of each substring's original, then its name.
    PackedText originals = scratch.text(level, lmsCount);
    RepeatCache repeats = new RepeatCache(schedule, scratch, text, lmsCount);
    originals.set(lmsCount - 1, lms[0]);
    planCursors(1);
    schedule.loop(lmsCount - 1, (from, to) -> seedOriginals(from, to, repeats, originals));
    planSweeps(0);
    schedule.loop(length, this::gatherSorted);
    schedule.loop(lmsCount, this::noteSpans);
    schedule.openLoop(this::name);
    schedule.then(() -> planSuffixSort(originals));
  }

  private void planSuffixSort(PackedText originals) {
    if (names < lmsCount) {
      PackedText reduced = originals.narrowedTo(names);
      InducedSort next =
          new InducedSort(schedule, scratch, level + 1, suffixes, reduced, lmsCount, names);
      schedule.loop(lmsCount, (from, to) -> writeNames(from, to, originals, reduced));
      schedule.then(next::planLevel);
      schedule.loop(lmsCount, this::restorePositions);
      // A deeper level may have replaced the array with a larger one.
      schedule.then(() -> cursors = scratch.ints(CURSORS, alphabet));
    }
    planClearing(lmsCount);
    planInduction();
  }

  /** Sorts all suffixes, given the sorted LMS suffixes at the front of an otherwise empty range. */
  private void planInduction() {
    planCursors(1);
    schedule.loop(lmsCount, this::placeSorted);
    planSweeps(-1);
  }

  private void planClearing(int first) {
    schedule.loop(length - first, (from, to) -> Arrays.fill(suffixes, first + from, first + to, 0));
  }

  /** Sets each cursor to its bucket's start (0) or end (1). */
  private void planCursors(int side) {
    schedule.loop(
        alphabet,
        (from, to) -> System.arraycopy(bucketStarts, from + side, cursors, from, to - from));
  }

  /** An entry that has induced its predecessor is masked with {@code keep}: 0 leaves only LMS. */
  private void planSweeps(int keep) {
    planCursors(0);
    schedule.then(this::placeLast);
    schedule.loop(length, (from, to) -> sweepL(from, to, keep));
    planCursors(1);
    schedule.loop(length, (from, to) -> sweepS(length - to, length - from, keep));
  }

  private void countAndClassify(int from, int to) {
    int count = lmsCount;
    int wasS = nextIsS;
    int next = text.get(length - 1 - from);
    int[] bucketStarts = this.bucketStarts;
    int[] lms = this.lms;
    PackedText text = this.text;
    for (int position = length - 2 - from; position > length - 2 - to; position--) {
      int symbol = text.get(position);
      bucketStarts[symbol + 1]++;
      int isS = (symbol - next - wasS) >>> 31;
      lms[count] = position + 1;
      count += wasS & ~isS;
      wasS = isS;
      next = symbol;
    }
    lmsCount = count;
    nextIsS = wasS;
  }

  private void sumBuckets(int from, int to) {
    for (int symbol = from; symbol < to; symbol++) {
      bucketStarts[symbol + 1] += bucketStarts[symbol];
    }
  }

  /** The sweeps lead from a substring's end back to its start, so an original's end is its seed. */
  private void seedOriginals(int from, int to, RepeatCache repeats, PackedText originals) {
    int end = lms[lmsCount - 1 - from];
    for (int i = from; i < to; i++) {
      int start = end;
      end = lms[lmsCount - 2 - i];
      int original = repeats.original(start, end - start + 1);
      originals.set(i, original);
      if (original == start) {
        suffixes[--cursors[text.get(end)]] = end;
      }
    }
  }

  private void placeSorted(int from, int to) {
    for (int i = lmsCount - 1 - from; i >= lmsCount - to; i--) {
      int position = suffixes[i];
      suffixes[i] = 0;
      suffixes[--cursors[text.get(position)]] = position;
    }
  }

  private void placeLast() {
    int symbol = text.get(length - 1);
    suffixes[cursors[symbol]++] = (length - 1) | ((text.get(length - 2) - symbol) & AFTER_S);
  }

  private void sweepL(int from, int to, int keep) {
    int[] suffixes = this.suffixes;
    int[] cursors = this.cursors;
    byte[] bytes = text.bytes();
    int width = text.width();
    int mask = text.mask();
    for (int i = from; i < to; i++) {
      int entry = suffixes[i];
      if (entry > 0) {
        suffixes[i] = entry & keep;
        int position = entry - 1;
        long pair = pairEndingAt(bytes, width, position);
        int symbol = (int) (pair >>> (width * Byte.SIZE)) & mask;
        int before = (int) pair & mask;
        suffixes[cursors[symbol]++] = position | ((before - symbol) & -position & AFTER_S);
      }
    }
  }

  private void sweepS(int from, int to, int keep) {
    int[] suffixes = this.suffixes;
    int[] cursors = this.cursors;
    byte[] bytes = text.bytes();
    int width = text.width();
    int mask = text.mask();
    for (int i = to - 1; i >= from; i--) {
      int entry = suffixes[i];
      if (entry < 0) {
        suffixes[i] = entry & ~AFTER_S & keep;
        int position = (entry & ~AFTER_S) - 1;
        long pair = pairEndingAt(bytes, width, position);
        int symbol = (int) (pair >>> (width * Byte.SIZE)) & mask;
        int before = (int) pair & mask;
        suffixes[--cursors[symbol]] = position | ((before - symbol - 1) & -position & AFTER_S);
      }
    }
  }

  /** Reads a symbol and the one before it, which is 0 at the start of the text, in one load. */
  private static long pairEndingAt(byte[] bytes, int width, int position) {
    return position == 0
        ? PackedText.word(bytes, 0) << (width * Byte.SIZE)
        : PackedText.word(bytes, (position - 1) * width);
  }

  private void gatherSorted(int from, int to) {
    int count = originalCount;
    for (int i = from; i < to; i++) {
      if (suffixes[i] != 0) {
        suffixes[count++] = suffixes[i];
      }
    }
    originalCount = count;
  }

  /**
   * No two LMS positions are neighbours, so each has an entry of its own behind the sorted ones.
   */
  private int slotOf(int position) {
    return lmsCount + (position >> 1);
  }

  /**
   * The last substring runs into the end of the text and equals no other: its span is noted as 0.
   */
  private void noteSpans(int from, int to) {
    for (int i = from; i < to; i++) {
      suffixes[slotOf(lms[i])] = i == 0 ? 0 : lms[i - 1] - lms[i] + 1;
    }
  }

  /** Replaces each original's span by its name. An iteration compares at most eight bytes. */
  private int name(int limit) {
    int width = text.width();
    int ran = 0;
    for (; ran < limit && named < originalCount; ran++) {
      int position = suffixes[named];
      int span = suffixes[slotOf(position)];
      boolean same = span == previousSpan && named > 0;
      if (same) {
        int step = Math.min(Long.BYTES, span * width - matchedBytes);
        long difference =
            PackedText.word(text.bytes(), position * width + matchedBytes)
                ^ PackedText.word(text.bytes(), suffixes[named - 1] * width + matchedBytes);
        same = difference << (-step * Byte.SIZE) == 0;
        matchedBytes += step;
        if (same && matchedBytes < span * width) {
          continue;
        }
      }
      names += same ? 0 : 1;
      suffixes[slotOf(position)] = names - 1;
      previousSpan = span;
      matchedBytes = 0;
      named++;
    }
    return ran;
  }

  private void writeNames(int from, int to, PackedText originals, PackedText reduced) {
    for (int i = from; i < to; i++) {
      reduced.set(i, suffixes[slotOf(originals.get(i))]);
    }
  }

  private void restorePositions(int from, int to) {
    for (int i = from; i < to; i++) {
      suffixes[i] = lms[lmsCount - 1 - suffixes[i]];
    }
  }
}
