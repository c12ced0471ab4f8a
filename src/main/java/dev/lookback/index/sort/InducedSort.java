package dev.lookback.index.sort;

import dev.lookback.bytes.Words;
import java.util.Arrays;

/**
 * One recursion level of the linear-time suffix sort SA-IS (Nong, Zhang and Chan), with no sentinel
 * symbol.
 *
 * <p>A suffix has type S if it is smaller than the suffix one position to its right, and otherwise
 * type L. An S suffix that follows an L suffix is called LMS (leftmost S). An LMS substring runs
 * from one LMS position to the next, inclusive, and its length is its <em>span</em>. The sort has
 * three stages:
 *
 * <ol>
 *   <li>Two {@link InductionSweeps}, started from the LMS positions in any order, sort the LMS
 *       substrings. Each substring gets its rank as its <em>name</em>.
 *   <li>The names form a text of at most half the length. The next level sorts its suffixes, which
 *       gives the order of the LMS suffixes.
 *   <li>The same two sweeps, started from that order, sort all suffixes.
 * </ol>
 *
 * <p>Most LMS substrings repeat an earlier one, their <em>original</em>. Unlike the textbook
 * algorithm, this one sorts and names only the originals, and a repeat takes the name of its
 * original. A repeat that the {@link RepeatCache} overlooks is treated as an original.
 *
 * <p>Every level sorts into {@code suffixes[0, length)} of the same array.
 */
public final class InducedSort {
  /**
   * An upper bound for all levels together. A level takes at most 20 units per symbol if its
   * alphabet is no larger than its text, and each level's text is at most half as long as the last.
   */
  public static final int MAX_UNITS_PER_SYMBOL = 40;

  // Indexes into ScratchArrays. All levels share the array of cursors, and each level has two
  // arrays of its own, from PER_LEVEL on.
  private static final int CURSORS = 0;
  private static final int PER_LEVEL = 1;

  private final ResumableLoops loops;
  private final ScratchArrays scratch;
  private final int level;
  private final int[] suffixes;
  private final PackedText text;
  private final int length;
  private final int alphabet;

  private int[] bucketStarts = PaddedText.NO_INTS;
  private int[] cursors = PaddedText.NO_INTS;

  /** The LMS positions, descending. */
  private int[] lms = PaddedText.NO_INTS;

  private int lmsCount;
  private int nextIsS;
  private int originalCount;
  private int named;
  private int names;
  private int previousSpan;
  private int matchedBytes;

  private InducedSort(
      ResumableLoops loops,
      ScratchArrays scratch,
      int level,
      int[] suffixes,
      PackedText text,
      int length,
      int alphabet) {
    this.loops = loops;
    this.scratch = scratch;
    this.level = level;
    this.suffixes = suffixes;
    this.text = text;
    this.length = length;
    this.alphabet = alphabet;
  }

  /**
   * Adds the steps of a suffix sort to {@code loops}.
   *
   * @param alphabet all symbols of the text must be less than this
   * @param suffixes receives the suffix array; it must be all zeros, and as long as the text
   */
  public static void plan(
      ResumableLoops loops, ScratchArrays scratch, PackedText text, int alphabet, int[] suffixes) {
    new InducedSort(loops, scratch, 0, suffixes, text, suffixes.length, alphabet).planLevel();
  }

  /**
   * Returns an upper bound on the scratch arrays, in ints: the LMS positions, texts and buckets of
   * all levels, the cursors, and the repeat cache.
   */
  public static long maxScratchInts(int length, int alphabet) {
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
    loops.loop(alphabet, (from, to) -> Arrays.fill(bucketStarts, from + 1, to + 1, 0));
    loops.then(() -> bucketStarts[text.get(length - 1) + 1]++);
    loops.loop(length - 1, this::countAndClassify);
    loops.loop(alphabet, this::sumBuckets);
    if (level > 0) {
      planClearing(0);
    }
    loops.then(this::planSubstringSort);
  }

  private void planSubstringSort() {
    if (lmsCount <= 1) {
      suffixes[0] = lmsCount == 0 ? 0 : lms[0];
      planInduction();
      return;
    }
    // One entry for each LMS substring, in text order. It first holds the position of the
    // substring's original, which writeNames later replaces by the name.
    PackedText originals = scratch.text(level, lmsCount);
    RepeatCache repeats = new RepeatCache(loops, scratch, text, lmsCount);
    originals.set(lmsCount - 1, lms[0]);
    InductionSweeps sweeps = new InductionSweeps(text, length, suffixes, cursors);
    planCursors(1);
    loops.loop(lmsCount - 1, (from, to) -> seedOriginals(from, to, repeats, originals, sweeps));
    planSweeps(sweeps, sweeps::consumeL, sweeps::consumeS);
    loops.loop(length, sweeps::gather);
    loops.then(() -> originalCount = sweeps.gathered());
    loops.loop(lmsCount, this::noteSpans);
    loops.openLoop(this::name);
    loops.then(() -> planSuffixSort(originals));
  }

  private void planSuffixSort(PackedText originals) {
    if (names < lmsCount) {
      PackedText reduced = originals.narrowedTo(names);
      InducedSort next =
          new InducedSort(loops, scratch, level + 1, suffixes, reduced, lmsCount, names);
      loops.loop(lmsCount, (from, to) -> writeNames(from, to, reduced));
      loops.then(next::planLevel);
      loops.loop(lmsCount, this::restorePositions);
    }
    planClearing(lmsCount);
    loops.then(this::planInduction);
  }

  /** Sorts all suffixes, given the sorted LMS suffixes at the front of an otherwise empty range. */
  private void planInduction() {
    // A deeper level may have replaced the array with a larger one.
    cursors = scratch.ints(CURSORS, alphabet);
    InductionSweeps sweeps = new InductionSweeps(text, length, suffixes, cursors);
    planCursors(1);
    loops.loop(lmsCount, (from, to) -> sweeps.seedSorted(lmsCount - to, lmsCount - from));
    planSweeps(sweeps, sweeps::induceL, sweeps::induceS);
  }

  private void planClearing(int first) {
    loops.loop(length - first, (from, to) -> Arrays.fill(suffixes, first + from, first + to, 0));
  }

  /**
   * Plans setting each cursor to the start of its bucket if {@code side} is 0, or to the end if it
   * is 1.
   */
  private void planCursors(int side) {
    loops.loop(
        alphabet,
        (from, to) -> System.arraycopy(bucketStarts, from + side, cursors, from, to - from));
  }

  private void planSweeps(
      InductionSweeps sweeps, ResumableLoops.Loop fromLeft, ResumableLoops.Loop fromRight) {
    planCursors(0);
    loops.then(sweeps::placeLast);
    loops.loop(length, fromLeft);
    planCursors(1);
    loops.loop(length, (from, to) -> fromRight.run(length - to, length - from));
  }

  private void countAndClassify(int from, int to) {
    if (text.width() == 1) {
      countAndClassify(length - 1 - to, length - 1 - from, 1);
    } else {
      countAndClassify(length - 1 - to, length - 1 - from, text.width());
    }
  }

  private void countAndClassify(int from, int to, int width) {
    int count = lmsCount;
    int wasS = nextIsS;
    int next = text.get(to);
    int[] bucketStarts = this.bucketStarts;
    int[] lms = this.lms;
    byte[] bytes = text.bytes();
    for (int position = to - 1; position >= from; position--) {
      int symbol = PackedText.get(bytes, width, position);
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

  /**
   * Records the original of each LMS substring, and seeds the sweeps with the originals only. The
   * seed is a substring's end position, because the sweeps work back from there to its start.
   */
  private void seedOriginals(
      int from, int to, RepeatCache repeats, PackedText originals, InductionSweeps sweeps) {
    int end = lms[lmsCount - 1 - from];
    for (int i = from; i < to; i++) {
      int start = end;
      end = lms[lmsCount - 2 - i];
      int original = repeats.original(start, end - start + 1);
      originals.set(i, original);
      if (original == start) {
        sweeps.seed(end);
      }
    }
  }

  /**
   * Returns the index in {@link #suffixes} that holds the span, and later the name, of the LMS
   * substring at a position. These slots come after the sorted positions. Halving gives each its
   * own slot, because no two LMS positions are adjacent.
   */
  private int slotOf(int position) {
    return lmsCount + (position >> 1);
  }

  /**
   * Writes the span of each LMS substring to its slot. The last substring runs to the end of the
   * text and equals no other, so its span is written as 0.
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
            Words.longAt(text.bytes(), position * width + matchedBytes)
                ^ Words.longAt(text.bytes(), suffixes[named - 1] * width + matchedBytes);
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

  /**
   * Writes the next level's text: it replaces each original's position, which takes four bytes, by
   * its name, which may take fewer. Both are in the same array.
   */
  private void writeNames(int from, int to, PackedText reduced) {
    int[] suffixes = this.suffixes;
    byte[] bytes = reduced.bytes();
    int width = reduced.width();
    int slots = slotOf(0);
    for (int i = from; i < to; i++) {
      int original = Words.intAt(bytes, i * Integer.BYTES);
      Words.setInt(bytes, i * width, suffixes[slots + (original >> 1)]);
    }
  }

  private void restorePositions(int from, int to) {
    for (int i = from; i < to; i++) {
      suffixes[i] = lms[lmsCount - 1 - suffixes[i]];
    }
  }
}
