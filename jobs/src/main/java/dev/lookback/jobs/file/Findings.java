package dev.lookback.jobs.file;

import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.jobs.cli.GrepMatches;
import dev.lookback.jobs.cli.LinePrinter;
import dev.lookback.jobs.cli.LineStyle;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.file.RecordSpool.Entry;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.mutable.MutableLong;

/**
 * Collects the hits of all patterns in one file, and prints the matching records. Hits are kept in
 * two bit sets, so memory stays at two bits for each byte of the window however many hits there
 * are.
 */
final class Findings {
  private final String name;
  private final RecordSpool records;
  private final TerminalText terminal;

  /**
   * Marks the last byte of each hit, counted from the window's start. A hit belongs to the record
   * that holds its last byte.
   */
  private final BitSet lastBytes = new BitSet();

  /** Marks every byte of each hit, counted likewise. It stays empty if colour is off. */
  private final BitSet highlighted = new BitSet();

  private long windowStart;
  private long occurrences;

  /** That of the last answer. */
  Breakdown breakdown = Breakdown.NONE;

  Findings(String name, RecordSpool records, TerminalText terminal) {
    this.name = name;
    this.records = records;
    this.terminal = terminal;
  }

  void add(Answer<String> answer) {
    windowStart = answer.windowStart();
    breakdown = answer.breakdown().groups() != null ? answer.breakdown() : breakdown;
    occurrences += answer.more() ? 0 : answer.count();
    for (Hit hit : answer.hits()) {
      int start = inWindow(hit.offset());
      lastBytes.set(start + Math.max(0, hit.length() - 1));
      if (terminal.isColoured()) {
        highlighted.set(start, start + hit.length());
      }
    }
  }

  /** Returns how many of the stream's bytes lie before the window. */
  long unsearchedBytes() {
    return windowStart;
  }

  long occurrences() {
    return occurrences;
  }

  long countRecords() throws IOException {
    MutableLong count = new MutableLong();
    Cursor cursor = new Cursor();
    records.forEach(record -> count.add(cursor.matches(record) ? 1 : 0));
    return count.longValue();
  }

  /** Returns how often the patterns stand as whole words in the matching records. */
  long countWholeWords(Match match) throws IOException {
    MutableLong count = new MutableLong();
    Cursor cursor = new Cursor();
    records.forEach(
        record ->
            count.add(
                cursor.matches(record) ? GrepMatches.countWholeWords(match, record.text()) : 0));
    return count.longValue();
  }

  /**
   * Prints the matching records, each with the style's context, as far as that is in the window.
   */
  void print(LinePrinter printer, LineStyle style) throws IOException {
    if (lastBytes.isEmpty()) {
      return;
    }
    Deque<Entry> before = new ArrayDeque<>();
    MutableLong lastToShow = new MutableLong();
    Cursor cursor = new Cursor();
    records.forEach(
        record -> {
          if (cursor.matches(record)) {
            before.forEach(neighbour -> print(printer, neighbour, false));
            before.clear();
            print(printer, record, true);
            lastToShow.setValue(record.number() + style.after());
          } else if (record.number() <= lastToShow.longValue()) {
            print(printer, record, false);
          } else if (record.end() > windowStart || record.start() >= windowStart) {
            before.addLast(record);
            if (before.size() > style.before()) {
              before.removeFirst();
            }
          }
        });
  }

  private void print(LinePrinter printer, Entry record, boolean matches) {
    printer.begin(name, record.number());
    byte[] text = record.text();
    long line = record.firstLine();
    for (int start = 0, end; start <= text.length; start = end + 1) {
      end = ArrayUtils.indexOf(text, (byte) '\n', start);
      end = end < 0 ? text.length : end;
      byte[] bytes = Arrays.copyOfRange(text, start, end);
      printer.print(line++, matches, paint(bytes, record.start() + start));
    }
  }

  private String paint(byte[] line, long offset) {
    BitSet hits = new BitSet();
    int left = (int) Math.min(line.length, Math.max(0, windowStart - offset));
    highlighted.get(inWindow(offset), inWindow(offset + line.length)).stream()
        .forEach(at -> hits.set(left + at));
    return LinePrinter.paint(
        line.length, hits, (from, to) -> LosslessUtf8.decode(line, from, to), terminal);
  }

  private int inWindow(long offset) {
    return Math.toIntExact(Math.max(0, offset - windowStart));
  }

  /**
   * Tells whether each record holds a hit. Records must be given in ascending order. The cursor
   * remembers the next hit, so that the gap before it is searched only once.
   */
  private final class Cursor {
    private int nextHit = lastBytes.nextSetBit(0);

    boolean matches(Entry record) {
      int end = inWindow(record.end());
      boolean matches = nextHit >= 0 && nextHit < end;
      if (matches) {
        nextHit = lastBytes.nextSetBit(end);
      }
      return matches;
    }
  }
}
