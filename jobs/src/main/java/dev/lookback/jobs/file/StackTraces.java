package dev.lookback.jobs.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Pattern;

/**
 * Joins indented lines, and the stack traces of Java, Python, Go, JavaScript, .NET, PHP and Rust.
 */
final class StackTraces implements LineJoining {
  private static final int MATCHED_PREFIX_BYTES = 256;

  private static final Pattern CONTINUATION =
      Pattern.compile(
          "[ \\t]|Caused by: |Traceback \\(|[\\w.$]*(?:Exception|Error|Throwable)(?::|$| \\[| \\(0x)"
              + "|--- End of |Stack trace:|#\\d+ (?:/|\\{main|\\[internal)|stack backtrace:|note: run with ");

  private static final Pattern PYTHON_CHAIN =
      Pattern.compile(
          "During handling of the above exception|The above exception was the direct cause");

  /** An exception's class may have any name, such as requests.exceptions.ReadTimeout. */
  private static final Pattern PYTHON_EXCEPTION = Pattern.compile("[\\p{L}_][\\w.<>]*(?::|$)");

  private static final Pattern GO_PANIC = Pattern.compile("panic: |fatal error: ");
  private static final Pattern GOROUTINE =
      Pattern.compile("goroutine \\d+ [^\\[]*\\[|runtime stack:");

  /** Matches a frame's function, such as main.(*T).run(0x1), and Go's other lines in a trace. */
  private static final Pattern GO_LINE =
      Pattern.compile(
          "[\\w./%*()\\[\\]-]+\\(.*\\)$|created by |\\[signal |exit status \\d|\\.\\.\\..*frames elided");

  /** Where in a trace the latest line was. */
  private enum Place {
    OUTSIDE,
    PYTHON_FRAMES,
    PYTHON_BETWEEN_TRACES,
    GO,
    OTHER_TRACE
  }

  private Place place = Place.OUTSIDE;

  @Override
  public Role roleOf(byte[] line) {
    if (line.length == 0) {
      return Role.BLANK;
    }
    String head = new String(line, 0, Math.min(line.length, MATCHED_PREFIX_BYTES), UTF_8);
    boolean isIndented = line[0] == ' ' || line[0] == '\t';
    Place before = place;
    if (isIndented) {
      return before == Place.OUTSIDE ? Role.CONTINUES : Role.RESUMES;
    }
    if (head.startsWith("Traceback (")) {
      place = Place.PYTHON_FRAMES;
      return before == Place.PYTHON_BETWEEN_TRACES ? Role.RESUMES : Role.CONTINUES;
    }
    if (begins(head, PYTHON_CHAIN)) {
      place = Place.PYTHON_BETWEEN_TRACES;
      return Role.RESUMES;
    }
    if (begins(head, GOROUTINE) || (before == Place.GO && begins(head, GO_LINE))) {
      place = Place.GO;
      return Role.RESUMES;
    }
    // Node.js closes the properties of an error with a brace on a line of its own.
    if (begins(head, CONTINUATION)
        || (before == Place.PYTHON_FRAMES && begins(head, PYTHON_EXCEPTION))
        || (before == Place.OTHER_TRACE && head.equals("}"))) {
      place = Place.OTHER_TRACE;
      return before == Place.OTHER_TRACE && head.startsWith("Caused by: ")
          ? Role.RESUMES
          : Role.CONTINUES;
    }
    place = begins(head, GO_PANIC) ? Place.GO : Place.OUTSIDE;
    return Role.BEGINS;
  }

  private static boolean begins(String head, Pattern pattern) {
    return pattern.matcher(head).lookingAt();
  }
}
