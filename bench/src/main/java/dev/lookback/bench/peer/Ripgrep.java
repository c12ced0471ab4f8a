package dev.lookback.bench.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Match;
import dev.lookback.event.Query;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Counts a query's hits with ripgrep, in a file that is in the page cache. It only counts, which is
 * less than Lookback does, but its time includes the start of its process.
 */
public final class Ripgrep {
  private Ripgrep() {}

  public static boolean isInstalled() {
    return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, "rg")));
  }

  /**
   * Takes the queries that {@link LineScan} does. The file must hold just the query's time range.
   */
  public static long count(Query query, Path file) throws IOException, InterruptedException {
    Match match = query.match();
    List<ProcessBuilder> pipeline = new ArrayList<>();
    if (match.regex() != null) {
      pipeline.add(rg("--count", "-e", match.regex(), file.toString()));
    } else {
      String word = LineScan.latin1(match.patterns().get(0));
      String cases = match.ignoreCase() ? "-i" : "-s";
      if (!match.all().isEmpty()) {
        pipeline.add(rg("-F", "-e", LineScan.latin1(match.all().get(0)), file.toString()));
      } else if (!match.none().isEmpty()) {
        pipeline.add(rg("-F", "-e", word, file.toString()));
        pipeline.add(rg("-F", "-v", "-e", LineScan.latin1(match.none().get(0)), "-"));
      }
      pipeline.add(
          rg(
              "-F",
              cases,
              "--count-matches",
              "-e",
              word,
              pipeline.isEmpty() ? file.toString() : "-"));
    }
    List<Process> processes = ProcessBuilder.startPipeline(pipeline);
    String count =
        new String(processes.get(processes.size() - 1).getInputStream().readAllBytes(), UTF_8);
    for (Process process : processes) {
      if (process.waitFor() > 1) {
        throw new IOException("ripgrep failed on " + match);
      }
    }
    return count.isBlank() ? 0 : Long.parseLong(count.strip());
  }

  private static ProcessBuilder rg(String... arguments) {
    List<String> command = new ArrayList<>(List.of("rg", "--no-config", "--text", "--no-unicode"));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
  }
}
