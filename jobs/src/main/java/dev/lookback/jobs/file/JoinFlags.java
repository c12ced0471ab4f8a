package dev.lookback.jobs.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.lookback.jobs.input.BadInputException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that join the lines of a stack trace into one record. */
final class JoinFlags {
  /** Matches the start of a line that continues a Java, Python, JavaScript or .NET stack trace. */
  private static final String CONTINUATION =
      "^(?:[ \\t]|Caused by: |Traceback \\(|[\\w.$]*(?:Exception|Error|Throwable)(?::|$))";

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

  /** Returns the test of whether a line continues the record before it. */
  Predicate<byte[]> continuation() {
    if (recordStart != null) {
      return beginsLike(recordStart).negate();
    }
    return multiline ? beginsLike(CONTINUATION) : line -> false;
  }

  private static Predicate<byte[]> beginsLike(String regex) {
    try {
      Pattern pattern = Pattern.compile(regex);
      return line ->
          pattern
              .matcher(new String(line, 0, Math.min(line.length, MATCHED_PREFIX_BYTES), UTF_8))
              .lookingAt();
    } catch (PatternSyntaxException e) {
      throw new BadInputException(String.valueOf(e.getMessage())).at("--record-start");
    }
  }
}
