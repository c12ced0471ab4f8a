package dev.lookback.jobs.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.re2j.Pattern;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.match.RejectedException;
import dev.lookback.match.regex.RecordRegex;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that join the lines of a stack trace into one record. */
public final class JoinFlags {

  /** Only this many bytes at the start of a line are matched against the regex. */
  private static final int MATCHED_PREFIX_BYTES = 1024;

  @Option(
      names = "--multiline",
      description = "Join indented lines and stack traces to the line before them.")
  private boolean multiline;

  @Option(
      names = "--record-start",
      paramLabel = "REGEX",
      description = "Join each line that does not begin like this to the line before it.")
  private @Nullable String recordStart;

  /** Returns whether a record may have several lines. */
  public boolean joinsLines() {
    return multiline || recordStart != null;
  }

  /** Throws a {@link BadInputException} if the regex is wrong. */
  public void check() {
    newJoining();
  }

  /** Returns a fresh joining, for one file. */
  LineJoining newJoining() {
    if (recordStart != null) {
      Predicate<byte[]> begins = beginsLike(recordStart);
      return line -> begins.test(line) ? LineJoining.Role.BEGINS : LineJoining.Role.CONTINUES;
    }
    return multiline ? new StackTraces() : line -> LineJoining.Role.BEGINS;
  }

  private static Predicate<byte[]> beginsLike(String regex) {
    try {
      RecordRegex.check(regex, false);
      Pattern pattern = Pattern.compile(regex);
      return line ->
          pattern
              .matcher(new String(line, 0, Math.min(line.length, MATCHED_PREFIX_BYTES), UTF_8))
              .lookingAt();
    } catch (RejectedException e) {
      throw new BadInputException(String.valueOf(e.getMessage())).at("--record-start");
    }
  }
}
