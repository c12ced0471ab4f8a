package dev.lookback.jobs.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.config.CommandCheck;
import dev.lookback.jobs.json.Event;
import dev.lookback.jobs.json.EventLayout;
import dev.lookback.jobs.json.EventReader;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells the user, with file and line, what in a file of events is most likely not what was meant.
 */
final class EventWarnings {
  private static final int MAX_SHOWN = 100;

  /** Matches the start of a line of JSON, even of one that was printed over several lines. */
  private static final Pattern JSON_START =
      Pattern.compile("[\\s\ufeff]*(?:[{}\\]]|\"[^\"]*\"\\s*:|\\[\\s*(?:[{\"]|$))");

  private final String name;
  private final Console console;
  private final CommandCheck check;
  private final KeySpellings keys = new KeySpellings();

  /** The warnings about how the whole file is written. Each is shown at its first line only. */
  private final Set<String> aboutFile = new HashSet<>();

  private long warnings;
  private long lines;
  private long plainLines;
  private long foreignRecords;

  EventWarnings(String name, Console console, CommandCheck check) {
    this.name = name;
    this.console = console;
    this.check = check;
  }

  /**
   * Takes a line's event.
   *
   * @param ofReader the warnings that reading the line gave
   */
  void add(byte[] line, String source, Event event, List<String> ofReader) {
    lines++;
    if (event instanceof Event.Rejected rejected) {
      count(line, rejected.rejection());
      return;
    }
    for (String sentence : ofReader) {
      if (aboutFile.size() < MAX_SHOWN && aboutFile.add(sentence)) {
        show(source, sentence);
      }
    }
    if (event instanceof Event.OfText read) {
      show(source, keys.warning(read.text().key()));
    } else if (event instanceof Event.OfCommand read) {
      show(source, keys.warning(read.command().key()));
      addCommand(source, read.command().request(), read.command().origin(), ofReader);
    } else if (event instanceof Event.OfAllKeys read) {
      addCommand(source, read.command().request(), read.command().origin(), ofReader);
    }
  }

  /** Says what is wrong with the file as a whole, once it has been read. */
  void finish() {
    if (warnings > MAX_SHOWN) {
      console.warn("%s: %d more warnings are not shown".formatted(name, warnings - MAX_SHOWN));
    }
    if (2 * plainLines > lines) {
      console.warn(
          "%s looks like a plain log, and replay reads events in JSON; to try rules on a log, run: lookback backtest --rules FILE %1$s"
              .formatted(name));
    } else if (2 * foreignRecords > lines) {
      console.warn(
          "%s looks like a log in JSON, whose lines lack \"key\" or \"text\"; name those fields with %skey-path and %2$stext-path, or run: lookback backtest --rules FILE %1$s"
              .formatted(name, EventLayout.SETTINGS));
    }
  }

  private void addCommand(
      String source, @Nullable Request request, Origin origin, List<String> shown) {
    origin.warnings().stream()
        .filter(sentence -> !shown.contains(sentence))
        .forEach(sentence -> show(source, sentence));
    check.warnings(request).forEach(sentence -> show(source, sentence));
  }

  private void count(byte[] line, Rejection<String> rejection) {
    String head = new String(line, 0, Math.min(line.length, Origin.MAX_INPUT_CHARS), UTF_8);
    if (!JSON_START.matcher(head).lookingAt()) {
      plainLines++;
    } else if (rejection.reason().equals(EventReader.NO_TEXT)
        || (rejection.key() == null && rejection.reason().endsWith(" is missing"))) {
      foreignRecords++;
    }
  }

  private void show(String source, @Nullable String sentence) {
    if (sentence != null && ++warnings <= MAX_SHOWN) {
      console.warn(source + ": warning: " + sentence);
    }
  }
}
