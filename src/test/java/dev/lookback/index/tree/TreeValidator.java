package dev.lookback.index.tree;

/** Checks the invariants of a finished tree, in about linear time. */
public final class TreeValidator {
  private TreeValidator() {}

  /** Throws an {@link AssertionError} that names the first broken invariant. */
  public static void validate(SuffixTree tree) {
    int[] leafOf = checkPermutation(tree);
    checkOrder(tree, leafOf);
    checkNodes(tree, leafOf);
    checkExtremes(tree);
    check(
        tree.ramBytesUsed() <= TreeBuilder.treeBytes(tree.length(), tree.text.isLongs()),
        "the tree is within its stated size");
  }

  /** Returns each position's leaf, and -1 for the empty suffix. */
  private static int[] checkPermutation(SuffixTree tree) {
    int[] leafOf = new int[tree.length() + 1];
    for (int leaf = 0; leaf < tree.length(); leaf++) {
      leafOf[tree.suffixAt(leaf)] = leaf;
    }
    for (int position = 0; position < tree.length(); position++) {
      check(tree.suffixAt(leafOf[position]) == position, "every suffix has a leaf");
    }
    leafOf[tree.length()] = -1;
    return leafOf;
  }

  /**
   * Checks that the leaves are sorted. They are if they are grouped by first symbol, and each group
   * is in the order of its suffixes without that symbol.
   */
  private static void checkOrder(SuffixTree tree, int[] leafOf) {
    int groupStart = 0;
    for (int leaf = 1; leaf <= tree.length(); leaf++) {
      int before = tree.suffixAt(leaf - 1);
      if (leaf < tree.length() && tree.symbolAt(before) == tree.symbolAt(tree.suffixAt(leaf))) {
        check(leafOf[before + 1] < leafOf[tree.suffixAt(leaf) + 1], "leaves are sorted");
      } else {
        Locus locus = tree.root();
        locus.step(tree.symbolAt(before));
        check(locus.from() == groupStart && locus.to() == leaf, "a symbol leads to all its leaves");
        groupStart = leaf;
      }
    }
  }

  /**
   * Walks down the tree along a few suffixes. Each step must keep exactly the leaves that match the
   * symbols read so far.
   */
  private static void checkNodes(SuffixTree tree, int[] leafOf) {
    for (int start = 0; start < tree.length(); start += 1 + tree.length() / 8) {
      Locus locus = tree.root();
      for (int depth = 0; depth < Math.min(64, tree.length() - start); depth++) {
        int from = locus.from();
        int to = locus.to();
        long symbol = tree.symbolAt(start + depth);
        locus.step(symbol);
        check(locus.from() <= leafOf[start] && leafOf[start] < locus.to(), "a suffix is found");
        check(
            continues(tree, locus.from(), depth, symbol)
                && continues(tree, locus.to() - 1, depth, symbol),
            "a range holds only its own leaves");
        check(
            (locus.from() == from || !continues(tree, locus.from() - 1, depth, symbol))
                && (locus.to() == to || !continues(tree, locus.to(), depth, symbol)),
            "a range holds all its leaves");
      }
    }
  }

  private static boolean continues(SuffixTree tree, int leaf, int depth, long symbol) {
    int position = tree.suffixAt(leaf) + depth;
    return position < tree.length() && tree.symbolAt(position) == symbol;
  }

  private static void checkExtremes(SuffixTree tree) {
    int leaves = tree.length();
    check(tree.suffixAt(tree.maxLeaf(0, leaves)) == leaves - 1, "the maximum is the last position");
    check(tree.suffixAt(tree.minLeaf(0, leaves)) == 0, "the minimum is the first position");
    int left = tree.maxLeafLeftOfBoundary(0, leaves);
    check(
        (left < 0 ? -1 : tree.suffixAt(left)) == Math.min(leaves, tree.boundary) - 1,
        "the modified maximum is just left of the boundary");
  }

  private static void check(boolean holds, String invariant) {
    if (!holds) {
      throw new AssertionError("broken invariant: " + invariant);
    }
  }
}
