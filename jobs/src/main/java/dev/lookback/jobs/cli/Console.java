package dev.lookback.jobs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.jobs.input.BadInputException;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;

/**
 * A command's standard streams. Results go to standard output, and everything else to standard
 * error. Both are written as UTF-8.
 */
public final class Console {
  private static final String ERASE_LINE = "\r\033[K";

  private final InputStream in;
  private final OutputStream out;
  private final PrintStream err;
  private final boolean outIsTerminal;
  private final boolean errIsTerminal;
  private boolean showsStatus;

  /**
   * Thrown when the program that reads the output has closed the pipe, as {@code head} does. The
   * command then ends quietly with status 0.
   */
  public static final class OutputClosedException extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  /** Wraps the streams. The two flags say which of the outputs are terminals. */
  public Console(
      InputStream in,
      OutputStream out,
      OutputStream err,
      boolean outIsTerminal,
      boolean errIsTerminal) {
    this.in = in;
    this.out = new BufferedOutputStream(out, 1 << 16);
    this.err = new PrintStream(err, true, UTF_8);
    this.outIsTerminal = outIsTerminal;
    this.errIsTerminal = errIsTerminal;
  }

  /**
   * Returns the process's own streams. Java cannot tell which of them are terminals, so {@code
   * bin/lookback} says so in system properties.
   */
  public static Console system() {
    return new Console(
        System.in,
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        Boolean.getBoolean("stdout.terminal"),
        Boolean.getBoolean("stderr.terminal"));
  }

  /** Returns standard input. */
  public InputStream in() {
    return in;
  }

  /** Returns whether standard input is a pipe or a file, as opposed to a terminal or nothing. */
  public boolean hasPipedInput() {
    return !Boolean.getBoolean("stdin.device");
  }

  /** Returns whether results go to a terminal. */
  public boolean isTerminal() {
    return outIsTerminal;
  }

  /**
   * Prints a line without escaping it. Text that comes from input must pass through a {@link
   * TerminalText} first.
   */
  public void println(String line) {
    println(line.getBytes(UTF_8));
  }

  /** Prints these bytes and a newline. */
  public void println(byte[] line) {
    try {
      out.write(line);
      out.write('\n');
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Flushes standard output. {@link Program} also does so when a command ends. */
  public void flush() {
    try {
      out.flush();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Tells the user something on standard error, with control characters made visible. */
  public synchronized void warn(String message) {
    status("");
    err.println("lookback: " + TerminalText.PLAIN.text(message));
  }

  /**
   * Shows a status line on standard error, if that is a terminal. Each status replaces the one
   * before, and an empty message erases it.
   */
  public synchronized void status(String message) {
    if (errIsTerminal && (showsStatus || !message.isEmpty())) {
      err.print(ERASE_LINE + TerminalText.PLAIN.text(message));
      showsStatus = !message.isEmpty();
    }
  }

  /** Returns standard error, for a stack trace. */
  PrintStream err() {
    return err;
  }

  private static RuntimeException failure(IOException e) {
    return String.valueOf(e.getMessage()).contains("Broken pipe")
        ? new OutputClosedException()
        : new BadInputException("cannot write the output: " + e.getMessage());
  }
}
