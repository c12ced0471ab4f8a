package dev.lookback.index.sort;

import java.util.ArrayDeque;

/**
 * A queue of loops that can be run a few iterations at a time. One iteration is one unit of work
 * and takes constant time. A build first <em>plans</em> its loops, by adding them here, and {@link
 * #run} executes them later. So every build can be paused, and its work is counted.
 */
public final class ResumableLoops {
  /**
   * The most iterations in one call of a loop's body. The JIT compiles a method that is called
   * often better than one that loops for long.
   */
  private static final int MAX_SLICE = 4096;

  /** A loop of known length. */
  public interface Loop {
    /** Runs the iterations {@code [from, to)}. */
    void run(int from, int to);
  }

  /** A loop whose length depends on the text. */
  public interface OpenLoop {
    /** Runs up to {@code limit} iterations and returns how many; fewer means that it has ended. */
    int run(int limit);
  }

  private sealed interface Step {}

  private record Counted(int iterations, Loop loop) implements Step {}

  private record Open(OpenLoop loop) implements Step {}

  private record Action(Runnable action) implements Step {}

  private final ArrayDeque<Step> steps = new ArrayDeque<>();
  private final ArrayDeque<Step> added = new ArrayDeque<>();
  private int iteration;

  /** Adds a loop with a known number of iterations. */
  public void loop(int iterations, Loop loop) {
    if (iterations > 0) {
      added.add(new Counted(iterations, loop));
    }
  }

  /** Adds a loop that runs until it reports its end. */
  public void openLoop(OpenLoop loop) {
    added.add(new Open(loop));
  }

  /**
   * Adds a constant-time action, which counts as no work. Steps that the action adds run right
   * after it, before the steps that were already waiting.
   */
  public void then(Runnable action) {
    added.add(new Action(action));
  }

  public boolean isEmpty() {
    return steps.isEmpty() && added.isEmpty();
  }

  public void clear() {
    steps.clear();
    added.clear();
    iteration = 0;
  }

  /**
   * Runs up to {@code units} iterations, and returns how many it ran. That is all of {@code units}
   * unless nothing is left to do.
   */
  public long run(long units) {
    long left = units;
    while (true) {
      while (!added.isEmpty()) {
        steps.push(added.removeLast());
      }
      Step step = steps.peek();
      int slice = (int) Math.min(left, MAX_SLICE);
      if (step instanceof Action action) {
        steps.pop();
        action.action().run();
      } else if (step instanceof Counted counted && slice > 0) {
        int end = Math.min(counted.iterations(), iteration + slice);
        counted.loop().run(iteration, end);
        left -= end - iteration;
        iteration = end;
        if (end == counted.iterations()) {
          steps.pop();
          iteration = 0;
        }
      } else if (step instanceof Open open && slice > 0) {
        int ran = open.loop().run(slice);
        left -= ran;
        if (ran < slice) {
          steps.pop();
        }
      } else {
        return units - left;
      }
    }
  }
}
