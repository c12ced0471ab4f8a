package dev.lookback.index.tree;

import dev.lookback.index.sort.PaddedText;
import dev.lookback.index.sort.ResumableLoops;

/**
 * Finds in constant time the leaf of a range that has the greatest key. The key is computed from
 * the position of the leaf's suffix, by adding a bias and optionally flipping the bits. With
 * different keys, the one class finds the greatest position, the least, or the greatest left of a
 * boundary.
 *
 * <p>Leaves form blocks, and blocks form groups. A query scans the leaves and blocks at the two
 * ends of its range that do not fill a block or group. For the whole groups between, it reads two
 * entries of a sparse table.
 */
final class RangeMaximum {
  /**
   * Building takes one unit to read each leaf, and less than one more for the blocks and the table.
   */
  static final int MAX_UNITS_PER_SYMBOL = 2;

  private static final int BLOCK_BITS = 6;
  private static final int BLOCK = 1 << BLOCK_BITS;
  private static final int GROUP_BITS = 4;
  private static final int GROUP = 1 << GROUP_BITS;

  private final int[] suffixes;
  private final int bias;
  private final int flip;
  private final int groups;

  /** The greatest key of each whole block. */
  private final int[] blockKeys;

  /** At {@code row * groups + group}: the best block of the 2^row groups from that one on. */
  private final int[] table;

  private RangeMaximum(int[] suffixes, int bias, int flip) {
    this.suffixes = suffixes;
    this.bias = bias;
    this.flip = flip;
    int blocks = suffixes.length >> BLOCK_BITS;
    groups = blocks >> GROUP_BITS;
    blockKeys = blocks == 0 ? PaddedText.NO_INTS : new int[blocks];
    table = groups == 0 ? PaddedText.NO_INTS : new int[groups * rows(groups)];
  }

  static RangeMaximum ofGreatest(int[] suffixes) {
    return new RangeMaximum(suffixes, 0, 0);
  }

  static RangeMaximum ofLeast(int[] suffixes) {
    return new RangeMaximum(suffixes, 0, -1);
  }

  /**
   * Creates the structure for the greatest position left of {@code boundary}. With this bias, the
   * keys of positions from {@code boundary} on overflow to negative values, and so rank below all
   * others.
   */
  static RangeMaximum ofGreatestBelow(int[] suffixes, int boundary) {
    return new RangeMaximum(suffixes, Integer.MIN_VALUE - boundary, 0);
  }

  static long maxBytes(int length) {
    int blocks = length >> BLOCK_BITS;
    int groups = blocks >> GROUP_BITS;
    return (blocks + (long) groups * rows(groups)) * Integer.BYTES;
  }

  private static int rows(int groups) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(groups);
  }

  /**
   * Adds the steps that fill this structure to {@code loops}. The leaves must be sorted before
   * those steps run.
   */
  void plan(ResumableLoops loops) {
    loops.loop(blockKeys.length << BLOCK_BITS, this::readLeaves);
    planTable(loops);
  }

  /**
   * Like {@link #plan}, for the {@link #ofGreatest} and {@link #ofLeast} of the same leaves. It
   * reads the leaves once for both.
   */
  static void planBoth(ResumableLoops loops, RangeMaximum greatest, RangeMaximum least) {
    loops.loop(
        greatest.blockKeys.length << BLOCK_BITS,
        (from, to) ->
            readForBoth(greatest.suffixes, from, to, greatest.blockKeys, least.blockKeys));
    greatest.planTable(loops);
    least.planTable(loops);
  }

  private static void readForBoth(
      int[] suffixes, int from, int to, int[] maxima, int[] flippedMinima) {
    for (int leaf = from; leaf < to; ) {
      int block = leaf >> BLOCK_BITS;
      int max = maxima[block];
      int min = leaf % BLOCK == 0 ? Integer.MAX_VALUE : ~flippedMinima[block];
      for (int end = Math.min(to, (block + 1) << BLOCK_BITS); leaf < end; leaf++) {
        max = Math.max(max, suffixes[leaf]);
        min = Math.min(min, suffixes[leaf]);
      }
      maxima[block] = max;
      flippedMinima[block] = ~min;
    }
  }

  private void planTable(ResumableLoops loops) {
    loops.loop(groups << GROUP_BITS, this::readBlocks);
    loops.loop(table.length - groups, this::fillTable);
  }

  private int key(int leaf) {
    return (suffixes[leaf] + bias) ^ flip;
  }

  private void readLeaves(int from, int to) {
    for (int leaf = from; leaf < to; ) {
      int block = leaf >> BLOCK_BITS;
      int best = leaf % BLOCK == 0 ? Integer.MIN_VALUE : blockKeys[block];
      for (int end = Math.min(to, (block + 1) << BLOCK_BITS); leaf < end; leaf++) {
        best = Math.max(best, key(leaf));
      }
      blockKeys[block] = best;
    }
  }

  private void readBlocks(int from, int to) {
    for (int block = from; block < to; block++) {
      int group = block >> GROUP_BITS;
      table[group] = block % GROUP == 0 ? block : betterBlock(table[group], block);
    }
  }

  private void fillTable(int from, int to) {
    for (int above = from; above < to; above++) {
      int group = above % groups;
      int reach = Math.min(1 << (above / groups), groups - 1 - group);
      table[above + groups] = betterBlock(table[above], table[above + reach]);
    }
  }

  private int betterBlock(int first, int second) {
    return blockKeys[second] > blockKeys[first] ? second : first;
  }

  /** Returns the leaf with the greatest key in {@code [from, to)}, which must not be empty. */
  int bestLeaf(int from, int to) {
    int firstBlock = (from + BLOCK - 1) >> BLOCK_BITS;
    int endBlock = to >> BLOCK_BITS;
    if (firstBlock >= endBlock) {
      return scanLeaves(from, from, to);
    }
    int leaf = scanLeaves(from, from, firstBlock << BLOCK_BITS);
    leaf = scanLeaves(leaf, endBlock << BLOCK_BITS, to);
    int block = bestBlock(firstBlock, endBlock);
    return blockKeys[block] > key(leaf) ? leafOf(blockKeys[block], block << BLOCK_BITS) : leaf;
  }

  private int bestBlock(int from, int to) {
    int firstGroup = (from + GROUP - 1) >> GROUP_BITS;
    int endGroup = to >> GROUP_BITS;
    if (firstGroup >= endGroup) {
      return scanBlocks(from, from, to);
    }
    int row = rows(endGroup - firstGroup) - 1;
    int block =
        betterBlock(table[row * groups + firstGroup], table[row * groups + endGroup - (1 << row)]);
    block = scanBlocks(block, from, firstGroup << GROUP_BITS);
    return scanBlocks(block, endGroup << GROUP_BITS, to);
  }

  /**
   * Returns the leaf with the greatest key among {@code bestSoFar} and {@code [from, to)}. It finds
   * the key first and its leaf second, because two loops with predictable branches are faster than
   * one loop with unpredictable ones.
   */
  private int scanLeaves(int bestSoFar, int from, int to) {
    int bestKey = key(bestSoFar);
    for (int leaf = from; leaf < to; leaf++) {
      bestKey = Math.max(bestKey, key(leaf));
    }
    return bestKey == key(bestSoFar) ? bestSoFar : leafOf(bestKey, from);
  }

  private int leafOf(int key, int from) {
    int position = (key ^ flip) - bias;
    int leaf = from;
    while (suffixes[leaf] != position) {
      leaf++;
    }
    return leaf;
  }

  private int scanBlocks(int bestSoFar, int from, int to) {
    int best = bestSoFar;
    for (int block = from; block < to; block++) {
      best = betterBlock(best, block);
    }
    return best;
  }

  long ramBytesUsed() {
    return maxBytes(suffixes.length);
  }
}
