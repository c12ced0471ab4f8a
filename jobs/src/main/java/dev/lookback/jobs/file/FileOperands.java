package dev.lookback.jobs.file;

import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.TextInput;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The flag {@code -r}, and the files that a command's operands stand for. */
public final class FileOperands {
  @Option(
      names = {"-r", "--recursive"},
      description = "Read all files under each folder.")
  private boolean recursive;

  private boolean isIncomplete;

  /**
   * Returns the files to read. As in grep, no operand stands for standard input, or with -r for the
   * current folder.
   */
  public List<String> files(List<String> operands, Console console) {
    if (operands.isEmpty() && !recursive) {
      if (!console.hasPipedInput()) {
        throw new BadInputException("no file was given; name one, or - for standard input");
      }
      return List.of(TextInput.STANDARD_INPUT);
    }
    List<String> files = new ArrayList<>();
    if (operands.isEmpty()) {
      addFolder(Path.of(""), files, console);
    }
    for (String operand : operands) {
      if (recursive
          && !operand.equals(TextInput.STANDARD_INPUT)
          && new File(operand).isDirectory()) {
        addFolder(Path.of(operand), files, console);
      } else {
        files.add(operand);
      }
    }
    return files;
  }

  /** Returns whether a folder could not be listed. */
  public boolean isIncomplete() {
    return isIncomplete;
  }

  /** Returns whether folders are read, so that output must name its files. */
  boolean isRecursive() {
    return recursive;
  }

  /** Adds the files in order of their names. As in grep, links and devices are left out. */
  private void addFolder(Path folder, List<String> files, Console console) {
    List<Path> entries;
    try (Stream<Path> listed = Files.list(folder)) {
      entries = listed.sorted().toList();
    } catch (IOException | UncheckedIOException e) {
      isIncomplete = true;
      console.warn(folder + ": the folder cannot be listed");
      return;
    }
    for (Path entry : entries) {
      if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
        addFolder(entry, files, console);
      } else if (Files.isRegularFile(entry, LinkOption.NOFOLLOW_LINKS)) {
        files.add(entry.toString().equals(TextInput.STANDARD_INPUT) ? "./-" : entry.toString());
      }
    }
  }
}
