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
 * <p>A level sorts into {@code suffixes[0, length)} and keeps the next level's text at the end of
 * that range. During the sweeps an entry's sign bit says that an S suffix precedes it.
 */
final class InducedSort {
  /** With the alphabet no larger than the text, a level takes under 20 units a symbol. */
  static final int MAX_UNITS_PER_SYMBOL = 40;

  private static final int AFTER_S = Integer.MIN_VALUE;
  private static final int CURSORS = 0;

  private final Schedule schedule;
  private final Scratch scratch;
  private final int level;
  private final int[] suffixes;

  // The text is `bytes` if there are any, and else `ranks` from `start` on.
  private final byte[] bytes;
  private final int[] ranks;
  private final int start;
  private final int length;
  private final int alphabet;

  private int[] bucketStarts = Text.NO_INTS;
  private int[] cursors = Text.NO_INTS;

  /** The LMS positions, descending. */
  private int[] lms = Text.NO_INTS;

  private int lmsCount;
  private int nextIsS;
  private int gathered;
  private int named;
  private int names;
  private int previousSpan;
  private int matched;

  private InducedSort(
      Schedule schedule,
      Scratch scratch,
      int level,
      int[] suffixes,
      byte[] bytes,
      int[] ranks,
      int start,
      int length,
      int alphabet) {
    this.schedule = schedule;
    this.scratch = scratch;
    this.level = level;
    this.suffixes = suffixes;
    this.bytes = bytes;
    this.ranks = ranks;
    this.start = start;
    this.length = length;
    this.alphabet = alphabet;
  }

  /** Plans the sort of padded bytes into a fresh array. */
  static void planBytes(Schedule schedule, Scratch scratch, byte[] bytes, int[] suffixes) {
    new InducedSort(schedule, scratch, 0, suffixes, bytes, Text.NO_INTS, 0, suffixes.length, 256)
        .plan();
  }

  /** Plans the sort of ranks below {@code alphabet} into a fresh array. */
  static void planRanks(
      Schedule schedule, Scratch scratch, int[] ranks, int alphabet, int[] suffixes) {
    new InducedSort(
            schedule, scratch, 0, suffixes, Text.NO_BYTES, ranks, 0, suffixes.length, alphabet)
        .plan();
  }

  /** Bounds the scratch entries: LMS positions and bucket starts of all levels, and the cursors. */
  static long maxScratchInts(int length, int alphabet) {
    return 2L * length + alphabet + Math.max(alphabet, length / 2) + 64;
  }

  private void plan() {
    bucketStarts = scratch.ints(2 * level + 1, alphabet + 1);
    lms = scratch.ints(2 * level + 2, length / 2 + 1);
    cursors = scratch.ints(CURSORS, alphabet);
    bucketStarts[0] = 0;
    schedule.loop(alphabet, (from, to) -> Arrays.fill(bucketStarts, from + 1, to + 1, 0));
    schedule.then(() -> bucketStarts[symbol(length - 1) + 1]++);
    schedule.loop(length - 1, this::countAndClassify);
    schedule.loop(alphabet, this::sumBuckets);
    schedule.then(this::planSubstringSort);
  }

  private void planSubstringSort() {
    if (level > 0) {
      planClearing(0);
    }
    planCursors(1);
    schedule.loop(lmsCount, this::placeUnsorted);
    if (lmsCount <= 1) {
      planSweeps(-1);
      return;
    }
    planSweeps(0);
    schedule.loop(length, this::gatherSorted);
    schedule.loop(lmsCount, this::noteSpans);
    schedule.openLoop(this::name);
    schedule.then(this::planSuffixSort);
  }

  private void planSuffixSort() {
    if (names < lmsCount) {
      int at = length - lmsCount;
      InducedSort next =
          new InducedSort(
              schedule, scratch, level + 1, suffixes, Text.NO_BYTES, suffixes, at, lmsCount, names);
      schedule.loop(lmsCount, this::writeReducedText);
      schedule.then(next::plan);
      schedule.loop(lmsCount, this::restorePositions);
      // A deeper level may have replaced the array with a larger one.
      schedule.then(() -> cursors = scratch.ints(CURSORS, alphabet));
    }
    planClearing(lmsCount);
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
    schedule.then(() -> placeL(length - 1));
    schedule.loop(length, (from, to) -> sweepL(from, to, keep));
    planCursors(1);
    schedule.loop(length, (from, to) -> sweepS(length - to, length - from, keep));
  }

  private int symbol(int position) {
    return bytes.length > 0 ? bytes[position] & 0xFF : ranks[start + position];
  }

  private void countAndClassify(int from, int to) {
    int count = lmsCount;
    int wasS = nextIsS;
    int next = symbol(length - 1 - from);
    for (int position = length - 2 - from; position > length - 2 - to; position--) {
      int symbol = symbol(position);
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

  private void placeUnsorted(int from, int to) {
    for (int i = from; i < to; i++) {
      suffixes[--cursors[symbol(lms[i])]] = lms[i];
    }
  }

  private void placeSorted(int from, int to) {
    for (int i = lmsCount - 1 - from; i >= lmsCount - to; i--) {
      int position = suffixes[i];
      suffixes[i] = 0;
      suffixes[--cursors[symbol(position)]] = position;
    }
  }

  private void placeL(int position) {
    int symbol = symbol(position);
    int before = symbol(position - (-position >>> 31));
    suffixes[cursors[symbol]++] = position | ((before - symbol) & AFTER_S);
  }

  private void placeS(int position) {
    int symbol = symbol(position);
    int before = symbol(position - (-position >>> 31));
    suffixes[--cursors[symbol]] = position | ((before - symbol - 1) & -position & AFTER_S);
  }

  private void sweepL(int from, int to, int keep) {
    for (int i = from; i < to; i++) {
      int entry = suffixes[i];
      if (entry > 0) {
        suffixes[i] = entry & keep;
        placeL(entry - 1);
      }
    }
  }

  private void sweepS(int from, int to, int keep) {
    for (int i = to - 1; i >= from; i--) {
      int entry = suffixes[i];
      if (entry < 0) {
        int position = entry & ~AFTER_S;
        suffixes[i] = position & keep;
        placeS(position - 1);
      }
    }
  }

  private void gatherSorted(int from, int to) {
    int count = gathered;
    for (int i = from; i < to; i++) {
      int position = suffixes[i];
      suffixes[count] = position;
      count += -position >>> 31;
    }
    gathered = count;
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

  /** Replaces each span by the substring's name. An iteration compares at most eight symbols. */
  private int name(int limit) {
    int ran = 0;
    for (; ran < limit && named < lmsCount; ran++) {
      int position = suffixes[named];
      int span = suffixes[slotOf(position)];
      boolean same = span == previousSpan && named > 0;
      if (same) {
        int step = Math.min(Long.BYTES, span - matched);
        same = equal(position + matched, suffixes[named - 1] + matched, step);
        matched += step;
        if (same && matched < span) {
          continue;
        }
      }
      names += same ? 0 : 1;
      suffixes[slotOf(position)] = names - 1;
      previousSpan = span;
      matched = 0;
      named++;
    }
    return ran;
  }

  private boolean equal(int first, int second, int span) {
    if (bytes.length > 0) {
      return (Text.wordAt(bytes, first) ^ Text.wordAt(bytes, second)) >>> (-span * Byte.SIZE) == 0;
    }
    for (int i = 0; i < span; i++) {
      if (ranks[start + first + i] != ranks[start + second + i]) {
        return false;
      }
    }
    return true;
  }

  private void writeReducedText(int from, int to) {
    for (int i = from; i < to; i++) {
      suffixes[length - 1 - i] = suffixes[slotOf(lms[i])];
    }
  }

  private void restorePositions(int from, int to) {
    for (int i = from; i < to; i++) {
      suffixes[i] = lms[lmsCount - 1 - suffixes[i]];
    }
  }
}
