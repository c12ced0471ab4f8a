package dev.lookback.bench.peer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.LongToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Answers a query by scanning a string on the heap, with {@link String#indexOf} or with
 * java.util.regex line by line. Like Lookback, it counts all hits and makes the newest lines. It is
 * given the advantages that a careful programmer would take: it reads only the time range, leads
 * with the literal of {@code all}, and keeps a folded copy of the text.
 */
public final class LineScan {
  /**
   * What a scan has found.
   *
   * @param lines the lines of the newest hits, oldest first
   */
  public record Found(long count, List<String> lines) {}

  private final String text;
  private final LongToIntFunction offsetOfTime;
  private @Nullable String folded;

  /**
   * Takes whole lines, except that the first may be cut.
   *
   * @param text one char for each byte
   * @param offsetOfTime gives the start of the first line with at least that timestamp
   */
  public LineScan(String text, LongToIntFunction offsetOfTime) {
    this.text = text;
    this.offsetOfTime = offsetOfTime;
  }

  public String text() {
    return text;
  }

  /** Returns the text that a query's time range leaves. */
  public String textFor(Query query) {
    return text.substring(offsetOfTime.applyAsInt(query.since()));
  }

  /** Makes the folded copy, so that no timed scan has to. */
  public String fold() {
    if (folded == null) {
      folded = text.toLowerCase(Locale.ROOT);
    }
    return folded;
  }

  /** Takes a regex, or one pattern with at most one literal in {@code all} or in {@code none}. */
  public Found answer(Query query) {
    Match match = query.match();
    Hits hits = new Hits((int) query.limit());
    int from = offsetOfTime.applyAsInt(query.since());
    if (match.regex() != null) {
      Matcher matcher = Pattern.compile(match.regex()).matcher(text);
      for (int start = from; start < text.length(); ) {
        int end = text.indexOf('\n', start);
        if (matcher.region(start, end).find()) {
          hits.add(matcher.start());
        }
        start = end + 1;
      }
    } else if (match.all().isEmpty() && match.none().isEmpty()) {
      String searched = match.ignoreCase() ? fold() : text;
      String word = latin1(match.patterns().get(0));
      for (int at = searched.indexOf(word, from); at >= 0; at = searched.indexOf(word, at + 1)) {
        hits.add(at);
      }
    } else {
      scanFiltered(match, from, hits);
    }
    return new Found(hits.count, hits.lines());
  }

  private void scanFiltered(Match match, int from, Hits hits) {
    String word = latin1(match.patterns().get(0));
    String lead = match.all().isEmpty() ? word : latin1(match.all().get(0));
    String banned = match.none().isEmpty() ? null : latin1(match.none().get(0));
    for (int at = text.indexOf(lead, from); at >= 0; ) {
      int start = text.lastIndexOf('\n', at) + 1;
      int end = text.indexOf('\n', at);
      String line = text.substring(start, end);
      if (banned == null || !line.contains(banned)) {
        for (int in = line.indexOf(word); in >= 0; in = line.indexOf(word, in + 1)) {
          hits.add(start + in);
        }
      }
      at = text.indexOf(lead, end);
    }
  }

  static String latin1(Literal literal) {
    return new String(literal.bytes(), ISO_8859_1);
  }

  /** The count, and a ring of the newest offsets. */
  private final class Hits {
    private final int[] newest;
    private int next;
    long count;

    Hits(int limit) {
      newest = new int[limit];
    }

    void add(int offset) {
      count++;
      if (newest.length > 0) {
        newest[next] = offset;
        next = next + 1 == newest.length ? 0 : next + 1;
      }
    }

    List<String> lines() {
      List<String> lines = new ArrayList<>();
      for (long hit = Math.max(0, count - newest.length); hit < count; hit++) {
        int at = newest[(int) (hit % newest.length)];
        lines.add(text.substring(text.lastIndexOf('\n', at) + 1, text.indexOf('\n', at)));
      }
      return lines;
    }
  }
}
