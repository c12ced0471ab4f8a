package dev.lookback.match.regex;

import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.bytes.Utf8;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides whether a regex has a match in a text, with one table lookup for each ASCII byte. States
 * and transitions are made when the text first needs them. When they outgrow their memory they are
 * all forgotten. If that keeps happening after little text, the DFA is slower than RE2/J, and gives
 * up.
 */
final class LazyDfa {
  /** What a run has found. */
  enum Verdict {
    MATCH,
    NO_MATCH,
    /** The DFA was refused memory, or has given up. */
    UNDECIDED
  }

  // A transition is the index at which the next state's row begins, or one of these.
  private static final int UNKNOWN = -1;
  private static final int MATCHED = -2;
  private static final int FAILED = -3;
  private static final int REFUSED = -4;

  /** The column of all non-ASCII bytes. It stays unknown, and {@link #wide} is asked instead. */
  private static final int WIDE_COLUMN = 0;

  private static final int END_COLUMN = 1;
  private static final int STATE_OVERHEAD_BYTES = 64;
  private static final int WIDE_TRANSITION_BYTES = 80;

  // What making a transition costs in itself, and for each instruction of the NFA that it visits.
  private static final int UNITS_PER_TRANSITION = 1000;
  private static final int UNITS_PER_STEP = 20;

  /** With fewer bytes of text than this for each state, making states costs more than it saves. */
  private static final int MIN_BYTES_PER_STATE = 8;

  private final DfaMemory memory;
  private final ThreadSet.Stepper stepper;
  private final boolean isAnchored;

  /** ASCII characters that the regex does not tell apart share a column. */
  private final byte[] columnOf = new byte[256];

  private final int columns;
  private final List<ThreadSet> states = new ArrayList<>();
  private Map<ThreadSet, Integer> rowOf = new HashMap<>();

  /** The transitions on non-ASCII characters, by row and code point. */
  private Map<Long, Integer> wide = new HashMap<>();

  private int[] table = {};
  private long bytes;
  private int restarts;
  private long transitions;

  /** The length of the texts since the latest restart. */
  private long bytesRead;

  private boolean hasGivenUp;

  LazyDfa(RegexProgram program, DfaMemory memory) {
    this.memory = memory;
    stepper = new ThreadSet.Stepper(program);
    isAnchored = program.isAnchored;
    columns = assignColumns(program);
  }

  Verdict run(byte[] text, int from, int to) {
    if (hasGivenUp) {
      return Verdict.UNDECIDED;
    }
    bytesRead += to - from;
    int row = states.isEmpty() ? intern(stepper.start()) : 0;
    int at = from;
    while (row >= 0 && at < to) {
      int[] rows = table;
      int next = row;
      for (; at < to && (next = rows[row + (columnOf[text[at] & 0xFF] & 0xFF)]) >= 0; at++) {
        row = next;
      }
      if (next != UNKNOWN) {
        row = next;
      } else if (text[at] >= 0) {
        row = learn(row, columnOf[text[at]] & 0xFF, text[at++]);
      } else {
        int codePoint = Utf8.codePointAt(text, at, to);
        row = overWide(row, codePoint == Utf8.INVALID ? LosslessUtf8.escape(text[at]) : codePoint);
        at += Utf8.length(codePoint);
      }
    }
    if (row >= 0) {
      int known = table[row + END_COLUMN];
      row = known != UNKNOWN ? known : learn(row, END_COLUMN, ThreadSet.NO_CHARACTER);
    }
    return row == MATCHED ? Verdict.MATCH : row == FAILED ? Verdict.NO_MATCH : Verdict.UNDECIDED;
  }

  /**
   * Makes every transition on ASCII, and returns whether they all fit in memory and take at most
   * {@code maxUnits} of work to make.
   */
  boolean tryComplete(long maxUnits) {
    if (states.isEmpty() && intern(stepper.start()) == REFUSED) {
      return false;
    }
    for (int row = 0; row < states.size() * columns; row += columns) {
      for (int character = 0; character < 0x80; character++) {
        int column = columnOf[character] & 0xFF;
        if (table[row + column] == UNKNOWN
            && (learn(row, column, character) == REFUSED
                || restarts > 0
                || unitsSpent() > maxUnits)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Returns the work that making transitions has taken. */
  long unitsSpent() {
    return UNITS_PER_TRANSITION * transitions + UNITS_PER_STEP * stepper.steps;
  }

  /** Forgets all states, and gives their memory back. */
  void clear() {
    states.clear();
    rowOf = new HashMap<>();
    wide = new HashMap<>();
    table = new int[0];
    memory.giveBack(bytes);
    bytes = 0;
    restarts++;
  }

  private int learn(int row, int column, int codePoint) {
    int restartsBefore = restarts;
    int next = successor(row, codePoint);
    if (next != REFUSED && restarts == restartsBefore) {
      table[row + column] = next;
    }
    return next;
  }

  private int overWide(int row, int codePoint) {
    long transition = (long) row << Integer.SIZE | codePoint;
    Integer known = wide.get(transition);
    if (known != null) {
      return known;
    }
    int restartsBefore = restarts;
    int next = successor(row, codePoint);
    if (next != REFUSED && restarts == restartsBefore && tryTake(WIDE_TRANSITION_BYTES)) {
      wide.put(transition, next);
    }
    return next;
  }

  private int successor(int row, int codePoint) {
    transitions++;
    ThreadSet next = stepper.step(states.get(row / columns), codePoint);
    if (next == null) {
      return MATCHED;
    }
    if (codePoint == ThreadSet.NO_CHARACTER || (isAnchored && next.isEmpty())) {
      return FAILED;
    }
    if (!rowOf.containsKey(next) && bytes + bytesOf(next) > memory.limitForEach()) {
      hasGivenUp = restarts > 1 && bytesRead < (long) MIN_BYTES_PER_STATE * states.size();
      bytesRead = 0;
      clear();
      if (hasGivenUp || intern(stepper.start()) == REFUSED) {
        return REFUSED;
      }
    }
    return intern(next);
  }

  /** Returns the row of a state, which is added if it is new. The start state has row 0. */
  private int intern(ThreadSet state) {
    Integer known = rowOf.get(state);
    if (known != null) {
      return known;
    }
    if (!tryTake(bytesOf(state))) {
      return REFUSED;
    }
    int row = states.size() * columns;
    if (row == table.length) {
      table = Arrays.copyOf(table, 2 * row + columns);
      Arrays.fill(table, row, table.length, UNKNOWN);
    }
    states.add(state);
    rowOf.put(state, row);
    return row;
  }

  /** Counts the state's row twice, because the table doubles when it is full. */
  private long bytesOf(ThreadSet state) {
    return STATE_OVERHEAD_BYTES + state.ramBytesUsed() + 2L * Integer.BYTES * columns;
  }

  private boolean tryTake(long more) {
    boolean granted = bytes + more <= memory.limitForEach() && memory.tryTake(more);
    bytes += granted ? more : 0;
    return granted;
  }

  /** Fills {@link #columnOf}, and returns the number of columns. */
  private int assignColumns(RegexProgram program) {
    Arrays.fill(columnOf, (byte) WIDE_COLUMN);
    Map<List<Object>, Integer> columnByRole = new HashMap<>();
    for (int character = 0; character < 0x80; character++) {
      BitSet readBy = new BitSet();
      int set = 0;
      for (RegexProgram.Characters each : program.characterSets) {
        readBy.set(set++, each.has(character));
      }
      List<Object> role = List.of(readBy, stepper.hasConditions ? ThreadSet.kindOf(character) : 0);
      int fresh = END_COLUMN + 1 + columnByRole.size();
      columnOf[character] = columnByRole.computeIfAbsent(role, absent -> fresh).byteValue();
    }
    return END_COLUMN + 1 + columnByRole.size();
  }
}
