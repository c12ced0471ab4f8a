package dev.lookback.match.pattern;

import java.util.Arrays;
import java.util.List;

/**
 * Finds every occurrence of many byte strings in one pass, in time linear in the length of the text
 * plus the number of occurrences.
 *
 * <p>States are numbered breadth first, so the children of a state have consecutive numbers. The
 * shallow states, where a scan spends nearly all its time, are <em>dense</em>: each has a full row
 * of transitions. Deeper states keep only their children and a failure link, so that memory stays
 * linear in the total length of the literals.
 */
public final class AhoCorasick {
  private static final int MAX_DENSE_DEPTH = 8;
  private static final int MAX_DENSE_ENTRIES = 1 << 19;
  private static final int NONE = -1;

  /** Receives occurrences, ordered by their ends. */
  public interface Sink {
    void accept(int literal, int index, int length);
  }

  /**
   * The class of each byte value. Bytes that no literal distinguishes share a class, and rows have
   * an entry per class rather than per byte, which keeps them short.
   */
  private final int[] classOf = new int[256];

  /** The base-2 logarithm of the length of a row. */
  private final int rowShift;

  private final int[] firstChild;

  /** The byte class on the trie edge that leads to each state. */
  private final short[] label;

  private final int[] failure;
  private final int[] depth;
  private final int[] literalEndingAt;

  /** The deepest state on the failure chain, the state itself included, where a literal ends. */
  private final int[] output;

  private final int denseStates;

  /**
   * The transitions of the dense states. An entry is the index at which the next state's row
   * begins. If the next state is not dense or has an output, the entry is {@code ~state} instead,
   * which is negative and sends the scan to its slow path.
   */
  private final int[] rows;

  private int mostOutputs;

  /**
   * Builds the automaton.
   *
   * @param literals distinct, non-empty and sorted as unsigned bytes; each is reported by its index
   *     in this list
   * @param foldAscii whether A to Z in the text count as a to z
   */
  AhoCorasick(List<byte[]> literals, boolean foldAscii) {
    rowShift = Integer.SIZE - Integer.numberOfLeadingZeros(assignClasses(literals, foldAscii));
    int states = countStates(literals);
    firstChild = new int[states + 1];
    label = new short[states];
    failure = new int[states];
    depth = new int[states];
    literalEndingAt = new int[states];
    output = new int[states];
    buildTrie(literals);
    int dense = 1;
    while (dense < Math.min(states, MAX_DENSE_ENTRIES >> rowShift)
        && depth[dense] <= MAX_DENSE_DEPTH) {
      dense++;
    }
    denseStates = dense;
    rows = new int[dense << rowShift];
    link();
  }

  void scan(byte[] text, int from, int to, Sink sink) {
    resume(0, text, from, to, sink);
  }

  /**
   * Scans with this automaton and another. Each step waits for the load of the step before, so two
   * automata side by side take little longer than one. They part at the first occurrence.
   */
  void scanWith(AhoCorasick other, byte[] text, int from, int to, Sink sink, Sink otherSink) {
    int row = 0;
    int otherRow = 0;
    int at = from;
    for (; at < to; at++) {
      int next = rows[row + classOf[text[at] & 0xFF]];
      int otherNext = other.rows[otherRow + other.classOf[text[at] & 0xFF]];
      if ((next | otherNext) < 0) {
        break;
      }
      row = next;
      otherRow = otherNext;
    }
    resume(row, text, at, to, sink);
    other.resume(otherRow, text, at, to, otherSink);
  }

  private void resume(int firstRow, byte[] text, int from, int to, Sink sink) {
    int[] rows = this.rows;
    int[] classOf = this.classOf;
    int row = firstRow;
    for (int at = from; at < to; at++) {
      row = rows[row + classOf[text[at] & 0xFF]];
      if (row < 0) {
        int state = ~row;
        report(state, at + 1, sink);
        while (state >= denseStates) {
          if (++at == to) {
            return;
          }
          state = step(state, classOf[text[at] & 0xFF]);
          report(state, at + 1, sink);
        }
        row = state << rowShift;
      }
    }
  }

  /** Returns the most literals that can end at one byte of text. */
  int mostOutputs() {
    return mostOutputs;
  }

  long ramBytesUsed() {
    return 1200 + 22L * label.length + 4L * rows.length;
  }

  private void report(int state, int end, Sink sink) {
    for (int found = output[state]; found != NONE; found = output[failure[found]]) {
      sink.accept(literalEndingAt[found], end - depth[found], depth[found]);
    }
  }

  private int step(int from, int byteClass) {
    int state = from;
    while (state >= denseStates) {
      for (int child = firstChild[state]; child < firstChild[state + 1]; child++) {
        if (label[child] == byteClass) {
          return child;
        }
      }
      state = failure[state];
    }
    int entry = rows[(state << rowShift) + byteClass];
    return entry < 0 ? ~entry : entry >> rowShift;
  }

  /** Fills {@link #classOf} and returns the greatest class. Class 0 is for bytes in no literal. */
  private int assignClasses(List<byte[]> literals, boolean foldAscii) {
    int classes = 0;
    for (byte[] literal : literals) {
      for (byte value : literal) {
        if (classOf[value & 0xFF] == 0) {
          classOf[value & 0xFF] = ++classes;
        }
      }
    }
    if (foldAscii) {
      System.arraycopy(classOf, 'a', classOf, 'A', 26);
    }
    return classes;
  }

  private static int countStates(List<byte[]> literals) {
    int states = 1;
    byte[] previous = {};
    for (byte[] literal : literals) {
      states += literal.length - Arrays.mismatch(previous, literal);
      previous = literal;
    }
    return states;
  }

  /**
   * Builds the trie breadth first. The literals are sorted, so those that begin with a state's
   * string form a range, which is split among the state's children.
   */
  private void buildTrie(List<byte[]> literals) {
    int[] rangeStart = new int[label.length];
    int[] rangeEnd = new int[label.length];
    rangeEnd[0] = literals.size();
    int next = 1;
    for (int state = 0; state < label.length; state++) {
      firstChild[state] = next;
      int at = rangeStart[state];
      int level = depth[state];
      boolean endsHere = at < rangeEnd[state] && literals.get(at).length == level;
      literalEndingAt[state] = endsHere ? at++ : NONE;
      while (at < rangeEnd[state]) {
        byte value = literals.get(at)[level];
        rangeStart[next] = at;
        while (at < rangeEnd[state] && literals.get(at)[level] == value) {
          at++;
        }
        rangeEnd[next] = at;
        label[next] = (short) classOf[value & 0xFF];
        depth[next++] = level + 1;
      }
    }
    firstChild[label.length] = next;
  }

  /** Computes the failure links, the outputs and the rows of the dense states. */
  private void link() {
    output[0] = NONE;
    int[] outputs = new int[label.length];
    for (int state = 0; state < label.length; state++) {
      boolean dense = state < denseStates;
      if (dense && state > 0) {
        System.arraycopy(rows, failure[state] << rowShift, rows, state << rowShift, 1 << rowShift);
      }
      for (int child = firstChild[state]; child < firstChild[state + 1]; child++) {
        failure[child] = state == 0 ? 0 : step(failure[state], label[child]);
        output[child] = literalEndingAt[child] != NONE ? child : output[failure[child]];
        outputs[child] = outputs[failure[child]] + (output[child] == child ? 1 : 0);
        mostOutputs = Math.max(mostOutputs, outputs[child]);
        if (dense) {
          boolean plain = child < denseStates && output[child] == NONE;
          rows[(state << rowShift) + label[child]] = plain ? child << rowShift : ~child;
        }
      }
    }
  }
}
