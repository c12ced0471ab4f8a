package dev.lookback.jobs.time;

import static java.util.Objects.requireNonNull;

import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Finds a line's time in any {@link TimeForm}. A message may quote other times, so the place
 * matters. The finder looks, in this order, at a JSON line's usual fields, at the start of the
 * line, and behind a label such as {@code ts=}. It looks further into a line only if the log's
 * first lines show that its times stand there.
 */
final class KnownFormFinder implements TimeFinder {
  private static final int HEAD_BYTES = 512;

  /**
   * Matches what may stand before a time that starts a line: a syslog priority, a level, a bracket.
   */
  private static final Pattern OPENING =
      Pattern.compile(
          "\ufeff?(?:<\\d{1,3}>(?:\\d )?)?(?:\\[?(?:TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|CRITICAL) *]?:? *)?[\\[(\"']?");

  /**
   * Matches up to the time in an access log, in {@code name=value} pairs and in Linux's audit log.
   */
  private static final Pattern LABEL =
      Pattern.compile(
          "^(?:\\S++ ){3,5}\\[(?=\\d\\d/\\w{3}/)|(?<!\\S)(?:time|ts|t|@?timestamp|datetime|date)=\"?|msg=audit\\(");

  /** A form inside lines counts if at least one line in this many has it. */
  private static final int RAREST_SHARE = 10;

  /** Fewer lines than this may only quote a date, unless they are half of the log. */
  private static final int FEWEST_LINES = 3;

  private final JsonTimes json = new JsonTimes();
  private final Map<TimeForm, Matcher> matchers = new EnumMap<>(TimeForm.class);
  private final Matcher opening = OPENING.matcher("");
  private final Matcher label = LABEL.matcher("");

  /** The forms to try at the start of a line. */
  private final List<TimeForm> leading = new ArrayList<>(TimeForm.CERTAIN);

  /** The forms to look for inside a line, and how many words may stand before them. */
  private final List<TimeForm> inner = new ArrayList<>();

  private int maxWordsBefore;

  /** What a date such as 03/04/2025 is read as. */
  private TimeForm numeric = TimeForm.AMBIGUOUS;

  /** The form that most lines start with. Only this one is read in an indented line. */
  private @Nullable TimeForm usual;

  /** A form, and its matcher, which stands on the time. */
  private record Found(TimeForm form, Matcher match) {}

  /** Learns from a log's first lines where its times stand. */
  KnownFormFinder(List<byte[]> sample) {
    for (TimeForm form : TimeForm.values()) {
      matchers.put(form, form.pattern.matcher("").useTransparentBounds(true));
    }
    leading.add(TimeForm.AMBIGUOUS);
    leading.add(TimeForm.EPOCH);
    List<String> heads = sample.stream().map(line -> TimeFinder.head(line, HEAD_BYTES)).toList();
    numeric = numericFormOf(heads);
    Map<TimeForm, Integer> atStart = new EnumMap<>(TimeForm.class);
    List<String> others = new ArrayList<>();
    int placed = 0;
    int unindented = 0;
    for (int i = 0; i < heads.size(); i++) {
      String head = heads.get(i);
      Found found = atStart(head.stripLeading(), leading);
      unindented += isIndented(head) ? 0 : 1;
      if (found != null) {
        atStart.merge(found.form(), 1, Integer::sum);
      }
      if ((found != null && !isIndented(head))
          || (JsonTimes.looksLikeJson(head) && hasJsonTime(sample.get(i)))) {
        placed++;
      } else if (!isIndented(head) && behindLabel(head) == null) {
        others.add(head);
      }
    }
    usual =
        atStart.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(null);
    if (usual != TimeForm.EPOCH) {
      leading.remove(
          TimeForm.EPOCH); // A line that starts with ten digits is then most likely data.
    }
    learnInnerForms(others, placed, unindented);
  }

  @Override
  public @Nullable WrittenTime find(byte[] line) {
    String head = TimeFinder.head(line, HEAD_BYTES);
    if (JsonTimes.looksLikeJson(head)) {
      WrittenTime time = json.find(line, this::readField);
      if (time != null) {
        return time;
      }
    }
    Found found;
    if (isIndented(head)) {
      found = usual == null ? null : atStart(head.stripLeading(), List.of(usual));
    } else {
      found = atStart(head, leading);
      found = found != null ? found : behindLabel(head);
      found = found != null ? found : leftmost(head, inner, maxWordsBefore);
    }
    if (found == null) {
      return null;
    }
    WrittenTime time = read(found, isIndented(head) ? head.stripLeading() : head);
    return JsonTimes.looksLikeJson(head)
        ? new WrittenTime(
            time.form() + ", the first in a JSON line that has no usual field for it",
            time.local(),
            time.missing(),
            time.zone())
        : time;
  }

  private WrittenTime read(Found found, String head) {
    Found resolved =
        found.form() == TimeForm.AMBIGUOUS
            ? at(head, found.match().start(), List.of(numeric))
            : null;
    Found time = resolved != null ? resolved : found;
    try {
      return time.form().read(time.match());
    } catch (DateTimeException e) {
      throw new UnreadableTimeException(time.match().group(), time.form() == TimeForm.AMBIGUOUS, e);
    }
  }

  private @Nullable WrittenTime readField(String text) {
    Found found = at(text, 0, List.of(TimeForm.DOTTED, TimeForm.AMBIGUOUS));
    if (found != null) {
      return read(found, text);
    }
    try {
      return JsonTimes.readAnyForm(text);
    } catch (DateTimeException e) {
      throw new UnreadableTimeException(text, false, e);
    }
  }

  private boolean hasJsonTime(byte[] line) {
    try {
      return json.find(line, this::readField) != null;
    } catch (UnreadableTimeException e) {
      return true; // The line is reported when its turn comes.
    }
  }

  /** Returns the one order of day and month that fits all sampled dates, or else AMBIGUOUS. */
  private TimeForm numericFormOf(List<String> heads) {
    List<TimeForm> fitting = new ArrayList<>(List.of(TimeForm.DAY_MONTH, TimeForm.MONTH_DAY));
    for (String head : heads) {
      // Looking for one form is much quicker than for all, and mostly settles the matter.
      boolean hasNumeric = leftmost(head, List.of(TimeForm.AMBIGUOUS), Integer.MAX_VALUE) != null;
      Found found = hasNumeric ? leftmost(head, leading, Integer.MAX_VALUE) : null;
      if (found != null && found.form() == TimeForm.AMBIGUOUS) {
        int start = found.match().start();
        fitting.removeIf(form -> !isValid(at(head, start, List.of(form))));
      }
    }
    return fitting.size() == 1 ? fitting.get(0) : TimeForm.AMBIGUOUS;
  }

  private static boolean isValid(@Nullable Found found) {
    try {
      return found != null
          && found.form().read(found.match()).missing() == WrittenTime.Missing.NOTHING;
    } catch (DateTimeException e) {
      return false;
    }
  }

  /** Turns the search inside lines on, if more lines have a time there than in a sure place. */
  private void learnInnerForms(List<String> heads, int placed, int unindented) {
    if (heads.size() <= placed) {
      return;
    }
    List<TimeForm> forms = List.copyOf(EnumSet.range(TimeForm.ISO, TimeForm.AMBIGUOUS));
    Map<TimeForm, Integer> counts = new EnumMap<>(TimeForm.class);
    List<Integer> wordsBefore = new ArrayList<>();
    for (String head : heads) {
      Found found = leftmost(head, forms, Integer.MAX_VALUE);
      if (found != null) {
        counts.merge(found.form(), 1, Integer::sum);
        wordsBefore.add(wordsBefore(head, found.match().start()));
      }
    }
    if (wordsBefore.size() > placed) {
      counts.forEach(
          (form, count) -> {
            boolean mayBeQuoted = count < FEWEST_LINES && 2 * count < unindented;
            if (!mayBeQuoted && count * RAREST_SHARE >= unindented) {
              inner.add(form);
            }
          });
      Collections.sort(wordsBefore);
      maxWordsBefore = wordsBefore.get((wordsBefore.size() - 1) * 3 / 4) + 1;
    }
  }

  private @Nullable Found atStart(String head, List<TimeForm> forms) {
    return opening.reset(head).lookingAt() ? at(head, opening.end(), forms) : null;
  }

  private @Nullable Found behindLabel(String head) {
    for (label.reset(head); label.find(); ) {
      Found found = at(head, label.end(), leading);
      found = found != null ? found : at(head, label.end(), List.of(TimeForm.EPOCH));
      if (found != null) {
        // A time before all pairs and quotes is the logger's, and the labelled one the message's.
        String prefix =
            StringUtils.substringBefore(
                StringUtils.substringBefore(head.substring(0, label.start()), '='), '"');
        Found earlier =
            prefix.indexOf(':') < 0 ? null : leftmost(prefix, TimeForm.CERTAIN, Integer.MAX_VALUE);
        return earlier != null ? earlier : at(head, label.end(), List.of(found.form()));
      }
    }
    return null;
  }

  private @Nullable Found at(String head, int start, List<TimeForm> forms) {
    for (TimeForm form : forms) {
      Matcher match = requireNonNull(matchers.get(form)).reset(head).region(start, head.length());
      if (match.lookingAt()) {
        return new Found(form, match);
      }
    }
    return null;
  }

  private @Nullable Found leftmost(String head, List<TimeForm> forms, int maxWords) {
    Found first = null;
    for (TimeForm form : forms) {
      Matcher match = requireNonNull(matchers.get(form)).reset(head);
      if (match.find() && (first == null || match.start() < first.match().start())) {
        first = new Found(form, match);
      }
    }
    return first != null && wordsBefore(head, first.match().start()) <= maxWords ? first : null;
  }

  private static int wordsBefore(String head, int end) {
    int words = 0;
    for (int at = 1; at < end; at++) {
      words += head.charAt(at) == ' ' && head.charAt(at - 1) != ' ' ? 1 : 0;
    }
    return words;
  }

  private static boolean isIndented(String head) {
    return head.isEmpty() || Character.isWhitespace(head.charAt(0));
  }
}
