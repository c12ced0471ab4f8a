package dev.lookback.match.regex;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A state of a regex's DFA: the instructions at which the threads of its NFA wait, and what the
 * previous character means for {@code ^} and {@code \b}.
 */
final class ThreadSet {
  /** Stands for the character before the text's start, or after its end. */
  static final int NO_CHARACTER = -1;

  /** Ascending. The instructions that follow from these without reading are not included. */
  private final int[] threads;

  /**
   * The previous character, reduced to one of {@link #NO_CHARACTER}, a line feed, a and a space.
   */
  private final int previous;

  private ThreadSet(int[] threads, int previous) {
    this.threads = threads;
    this.previous = previous;
  }

  boolean isEmpty() {
    return threads.length == 0;
  }

  long ramBytesUsed() {
    return 40L + (long) Integer.BYTES * threads.length;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ThreadSet that
        && previous == that.previous
        && Arrays.equals(threads, that.threads);
  }

  @Override
  public int hashCode() {
    // Arrays.hashCode multiplies by 31, which makes sets of small numbers collide.
    int hash = previous;
    for (int thread : threads) {
      hash = (hash + thread) * 0x9E3779B1;
    }
    return hash;
  }

  /**
   * Returns the character that stands for all that anchors and word boundaries treat like this one.
   */
  static int kindOf(int codePoint) {
    boolean isWord = codePoint < 0x80 && (codePoint == '_' || Character.isLetterOrDigit(codePoint));
    return codePoint == NO_CHARACTER || codePoint == '\n' ? codePoint : isWord ? 'a' : ' ';
  }

  /**
   * Moves sets of threads over one character, as RE2/J does but without positions or priorities.
   */
  static final class Stepper {
    /**
     * Whether the program has an anchor or a word boundary. If not, the previous character is moot.
     */
    final boolean hasConditions;

    /** How many instructions have been visited. */
    long steps;

    private final RegexProgram program;
    private final BitSet visited = new BitSet();
    private final BitSet next = new BitSet();
    private final int[] stack;
    private int stacked;

    Stepper(RegexProgram program) {
      this.program = program;
      stack = new int[program.instructions.length];
      hasConditions =
          Arrays.stream(program.instructions)
              .anyMatch(each -> each.op() == RegexProgram.EMPTY_WIDTH);
    }

    ThreadSet start() {
      return new ThreadSet(new int[0], hasConditions ? NO_CHARACTER : ' ');
    }

    /** Returns the set after a character, or null if a match ends before the character. */
    @Nullable ThreadSet step(ThreadSet from, int codePoint) {
      int conditions = conditionsBetween(from.previous, kindOf(codePoint));
      visited.clear();
      next.clear();
      stacked = 0;
      // A match may begin at any character.
      push(program.start);
      for (int thread : from.threads) {
        push(thread);
      }
      while (stacked > 0) {
        steps++;
        RegexProgram.Instruction at = program.instructions[stack[--stacked]];
        switch (at.op()) {
          case RegexProgram.MATCH -> {
            return null;
          }
          case RegexProgram.ALT, RegexProgram.ALT_MATCH -> {
            push(at.out());
            push(at.arg());
          }
          case RegexProgram.CAPTURE, RegexProgram.NOP -> push(at.out());
          case RegexProgram.EMPTY_WIDTH -> {
            if ((at.arg() & ~conditions) == 0) {
              push(at.out());
            }
          }
          default -> {
            RegexProgram.Characters read = at.characters();
            if (read != null && codePoint != NO_CHARACTER && read.has(codePoint)) {
              next.set(at.out());
            }
          }
        }
      }
      int[] threads = new int[next.cardinality()];
      for (int i = 0, thread = -1; i < threads.length; i++) {
        thread = next.nextSetBit(thread + 1);
        threads[i] = thread;
      }
      return new ThreadSet(threads, hasConditions ? kindOf(codePoint) : ' ');
    }

    private void push(int instruction) {
      if (!visited.get(instruction)) {
        visited.set(instruction);
        stack[stacked++] = instruction;
      }
    }

    private static int conditionsBetween(int before, int after) {
      return (before == NO_CHARACTER ? RegexProgram.BEGIN_TEXT | RegexProgram.BEGIN_LINE : 0)
          | (before == '\n' ? RegexProgram.BEGIN_LINE : 0)
          | (after == NO_CHARACTER ? RegexProgram.END_TEXT | RegexProgram.END_LINE : 0)
          | (after == '\n' ? RegexProgram.END_LINE : 0)
          | ((before == 'a') != (after == 'a')
              ? RegexProgram.WORD_BOUNDARY
              : RegexProgram.NO_WORD_BOUNDARY);
    }
  }
}
