package dev.lookback.jobs.cli;

import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.configuration.IllegalConfigurationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses a command line, runs its command, and turns every failure into a message and a status. */
@Command(
    name = "lookback",
    description = "Search and alert on each tenant's latest text, with rules that look back.",
    synopsisSubcommandLabel = "COMMAND",
    footer = "%nStart with \"lookback demo\". \"lookback COMMAND --help\" lists a command's flags.")
public final class Program {
  /** The exit status of every error. */
  public static final int ERROR = 2;

  private static final char UNDECODED = 0xFFFD;

  private final Console console;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  /** Creates a program that uses the console's streams. */
  public Program(Console console) {
    this.console = console;
  }

  /** Runs the picocli command that the arguments name, and returns its exit status. */
  public int run(List<Object> commands, String... args) {
    CommandLine line = new CommandLine(this);
    commands.forEach(line::addSubcommand);
    for (CommandLine command : line.getSubcommands().values()) {
      command.getCommandSpec().usageMessage().sortOptions(false).abbreviateSynopsis(true);
    }
    String release = Program.class.getPackage().getImplementationVersion();
    line.getCommandSpec()
        .version("lookback " + Objects.requireNonNullElse(release, "(unpackaged)"));
    StringWriter usage = new StringWriter();
    line.setExpandAtFiles(false)
        .setAllowOptionsAsOptionParameters(true)
        .setOverwrittenOptionsAllowed(true)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
        .setUsageHelpWidth(100)
        .setOut(new PrintWriter(usage));
    try {
      refuseUndecoded(args);
      CommandLine.ParseResult parsed = line.parseArgs(args);
      refuseSecondName(parsed);
      int status = 0;
      if (CommandLine.printHelpIfRequested(parsed)) {
        console.println(usage.toString().stripTrailing());
      } else if (parsed.hasSubcommand()) {
        status = new CommandLine.RunLast().execute(parsed);
      } else {
        console.err().print(line.getUsageMessage());
        status = ERROR;
      }
      console.flush();
      return status;
    } catch (ParameterException e) {
      console.warn(explain(e));
      return ERROR;
    } catch (RuntimeException | OutOfMemoryError e) {
      return report(e);
    }
  }

  /**
   * Refuses an argument that contains U+FFFD. The JVM puts that character in place of bytes that
   * are invalid in the locale's encoding, and a pattern with it would silently find nothing.
   */
  private static void refuseUndecoded(String[] args) {
    for (String arg : args) {
      if (arg.indexOf(UNDECODED) >= 0) {
        throw new BadInputException(
            "an argument has bytes that are not "
                + System.getProperty("native.encoding")
                + ", the encoding of this locale; use a UTF-8 locale (LC_ALL=C.UTF-8),"
                + " or give the pattern in a file with -f");
      }
    }
  }

  /**
   * Refuses a second, different tenant or rule. Of other flags the last one wins, but these two
   * look as if they could be repeated to name several.
   */
  private static void refuseSecondName(CommandLine.ParseResult parsed) {
    for (CommandLine.ParseResult command : parsed.subcommands()) {
      for (String flag : List.of("--key", "--id")) {
        CommandLine.Model.OptionSpec given = command.matchedOption(flag);
        if (given != null
            && !given.isMultiValue()
            && Set.copyOf(given.originalStringValues()).size() > 1) {
          throw new BadInputException(flag + " takes one name; run the command once for each");
        }
      }
    }
  }

  /**
   * Returns a one-line message for a wrong command line. For an unknown flag or command, it
   * suggests the most similar one.
   */
  public static String explain(ParameterException e) {
    CommandSpec command = e.getCommandLine().getCommandSpec();
    if (e instanceof UnmatchedArgumentException unknown && !unknown.getUnmatched().isEmpty()) {
      String word = unknown.getUnmatched().get(0);
      if (unknown.isUnknownOption()) {
        String flag = word.replaceFirst("=.*", "");
        return "unknown flag " + flag + Suggestions.didYouMean(flag, command.optionsMap().keySet());
      }
      if (!command.subcommands().isEmpty()) {
        return "unknown command "
            + Suggestions.quote(word)
            + Suggestions.didYouMean(word, command.subcommands().keySet());
      }
    }
    return e.getMessage() + "; see \"" + command.qualifiedName() + " --help\"";
  }

  private int report(Throwable failure) {
    for (Throwable cause : ExceptionUtils.getThrowableList(failure)) {
      if (cause instanceof Console.OutputClosedException) {
        return 0;
      }
      if (cause instanceof BadInputException || cause instanceof IllegalConfigurationException) {
        console.warn(String.valueOf(cause.getMessage()));
        return ERROR;
      }
      if (cause instanceof OutOfMemoryError) {
        console.warn("out of memory; allow more, for instance with JAVA_OPTS=-Xmx4g");
        return ERROR;
      }
    }
    console.warn(ExceptionUtils.getRootCauseMessage(failure));
    if (System.getenv("LOOKBACK_DEBUG") == null) {
      console.warn("run again with LOOKBACK_DEBUG=1 to see the log and the stack trace");
    } else {
      failure.printStackTrace(console.err());
    }
    return ERROR;
  }
}
