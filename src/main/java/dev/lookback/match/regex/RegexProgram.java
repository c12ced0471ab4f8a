package dev.lookback.match.regex;

import com.google.re2j.Pattern;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The instructions that RE2/J has compiled a regex to. They are read by reflection, because RE2/J
 * does not expose them. Running its own program is what guarantees the same syntax, case folding
 * and results; {@code LazyDfaTest} compares the two.
 */
final class RegexProgram {
  // RE2/J's operation codes.
  static final int ALT = 1;
  static final int ALT_MATCH = 2;
  static final int CAPTURE = 3;
  static final int EMPTY_WIDTH = 4;
  static final int MATCH = 6;
  static final int NOP = 7;
  private static final int RUNE = 8;
  private static final int RUNE1 = 9;
  private static final int RUNE_ANY = 10;
  private static final int RUNE_ANY_NOT_NL = 11;

  // The conditions of EMPTY_WIDTH, as bits.
  static final int BEGIN_LINE = 0x01;
  static final int END_LINE = 0x02;
  static final int BEGIN_TEXT = 0x04;
  static final int END_TEXT = 0x08;
  static final int WORD_BOUNDARY = 0x10;
  static final int NO_WORD_BOUNDARY = 0x20;

  private static final Field RE2 = field(Pattern.class, "re2");
  private static final Field START_CONDITIONS = field(RE2.getType(), "cond");
  private static final Field PROG = field(RE2.getType(), "prog");
  private static final Field START = field(PROG.getType(), "start");
  private static final Field SIZE = field(PROG.getType(), "instSize");
  private static final Field INSTRUCTIONS = field(PROG.getType(), "inst");
  private static final Class<?> INSTRUCTION = INSTRUCTIONS.getType().getComponentType();
  private static final Field OP = field(INSTRUCTION, "op");
  private static final Field OUT = field(INSTRUCTION, "out");
  private static final Field ARG = field(INSTRUCTION, "arg");
  private static final Field RUNES = field(INSTRUCTION, "runes");
  private static final Method MATCH_RUNE =
      reflect(() -> opened(INSTRUCTION.getDeclaredMethod("matchRune", int.class)));

  /**
   * One instruction.
   *
   * @param out the next instruction
   * @param arg the other branch of an ALT, or the conditions of an EMPTY_WIDTH
   * @param characters what it reads; null if it reads nothing
   */
  record Instruction(int op, int out, int arg, @Nullable Characters characters) {}

  /** A set of code points. Those of ASCII are listed, and RE2/J is asked about the others. */
  record Characters(BitSet ascii, IntPredicate others) {
    boolean has(int codePoint) {
      return codePoint < 0x80 ? ascii.get(codePoint) : others.test(codePoint);
    }
  }

  final Instruction[] instructions;
  final int start;

  /** Whether a match can begin only at the start of the text. */
  final boolean isAnchored;

  /** The distinct sets that the instructions read. */
  final Collection<Characters> characterSets;

  RegexProgram(Pattern pattern) {
    try {
      Object compiled = RE2.get(pattern);
      Object program = PROG.get(compiled);
      start = START.getInt(program);
      isAnchored = (START_CONDITIONS.getInt(compiled) & BEGIN_TEXT) != 0;
      instructions = new Instruction[SIZE.getInt(program)];
      Map<List<Object>, Characters> sets = new HashMap<>();
      for (int i = 0; i < instructions.length; i++) {
        Object each = Array.get(INSTRUCTIONS.get(program), i);
        int op = OP.getInt(each);
        int arg = ARG.getInt(each);
        Characters characters = null;
        if (op >= RUNE) {
          int[] runes = (int[]) RUNES.get(each);
          // The copies of a repeated class share one array, so its identity tells them apart.
          List<Object> identity = List.of(op, arg, runes.length == 1 ? runes[0] : runes);
          characters = sets.computeIfAbsent(identity, absent -> charactersOf(each, op, runes));
        }
        instructions[i] = new Instruction(op, OUT.getInt(each), arg, characters);
      }
      characterSets = List.copyOf(sets.values());
    } catch (IllegalAccessException e) {
      throw unsupported(e);
    }
  }

  private static Characters charactersOf(Object instruction, int op, int[] runes) {
    IntPredicate test =
        switch (op) {
          case RUNE1 -> codePoint -> codePoint == runes[0];
          case RUNE_ANY -> codePoint -> true;
          case RUNE_ANY_NOT_NL -> codePoint -> codePoint != '\n';
          default ->
              codePoint -> (Boolean) reflect(() -> MATCH_RUNE.invoke(instruction, codePoint));
        };
    BitSet ascii = new BitSet(0x80);
    for (int codePoint = 0; codePoint < 0x80; codePoint++) {
      ascii.set(codePoint, test.test(codePoint));
    }
    return new Characters(ascii, test);
  }

  private interface Reflection<T> {
    T get() throws ReflectiveOperationException;
  }

  private static Field field(Class<?> type, String name) {
    return reflect(() -> opened(type.getDeclaredField(name)));
  }

  private static <T extends AccessibleObject> T opened(T member) {
    member.setAccessible(true);
    return member;
  }

  private static <T> T reflect(Reflection<T> access) {
    try {
      return access.get();
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  private static IllegalStateException unsupported(ReflectiveOperationException cause) {
    return new IllegalStateException(
        "Lookback needs RE2/J 1.8, but the class path has another", cause);
  }
}
