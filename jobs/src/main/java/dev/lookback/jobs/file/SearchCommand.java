package dev.lookback.jobs.file;

import dev.lookback.LookbackOptions;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.jobs.cli.BreakdownPrinter;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.GroupFlags;
import dev.lookback.jobs.cli.LinePrinter;
import dev.lookback.jobs.cli.MatchFlags;
import dev.lookback.jobs.cli.OutputFlags;
import dev.lookback.jobs.cli.Program;
import dev.lookback.jobs.cli.QueryFlags;
import dev.lookback.jobs.cli.SettingsFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.file.SortedSpool.Place;
import dev.lookback.jobs.json.JsonWriter;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The command {@code lookback search}, which searches files and prints lines as grep does. */
@Command(
    name = "search",
    customSynopsis = "lookback search [OPTIONS] (PATTERN | -e PATTERN... | -f FILE) [FILE...]",
    description = "Search the end of each file, and print lines as grep does.",
    footer = "%nExit status: 0 with hits, 1 without, 2 on an error.")
public final class SearchCommand implements Callable<Integer> {
  private static final int NO_HITS = 1;

  private final Console console;
  private final ConfigLoader loader;

  @Parameters(hidden = true)
  private List<String> operands = new ArrayList<>();

  @Mixin private MatchFlags matchFlags = new MatchFlags();
  @Mixin private QueryFlags queryFlags = new QueryFlags();
  @Mixin private GroupFlags groupFlags = new GroupFlags();
  @Mixin private OutputFlags output = new OutputFlags();
  @Mixin private FileOperands fileOperands = new FileOperands();
  @Mixin private FileFlags fileFlags = new FileFlags();
  @Mixin private JoinFlags joinFlags = new JoinFlags();
  @Mixin private SettingsFlags.ForJob settings = new SettingsFlags.ForJob();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public SearchCommand(Console console, ConfigLoader loader) {
    this.console = console;
    this.loader = loader;
  }

  @Override
  public Integer call() throws Exception {
    Configuration config = settings.load(loader);
    List<String> named = new ArrayList<>(operands);
    List<Match> matches =
        matchFlags.each(
            beginsWithFile() ? new ArrayList<>() : named, console, fileFlags.encoding());
    // Whole words are counted in the matching records, so those must be listed.
    boolean countsWords = queryFlags.countsMatches() && matchFlags.selectsByWholeLiteral();
    List<Query> asked =
        groupFlags.isGiven()
            ? List.of(groupFlags.applyTo(queryFlags.query(matchFlags.union(matches), 0)))
            : matches.stream()
                .map(match -> queryFlags.query(match, Query.ALL))
                .map(query -> countsWords ? query.withLimit(Query.ALL) : query)
                .toList();
    List<String> files = fileOperands.files(named, console);
    // Only JSON output needs context in the hits. Plain output takes lines and their context from
    // the RecordSpool.
    List<Query> queries =
        output.json() ? asked : asked.stream().map(q -> q.withContext(0)).distinct().toList();
    RecordReader reader =
        new RecordReader(console, fileFlags, joinFlags, config.get(LookbackOptions.MAX_RECORD));
    FileSearch search = new FileSearch(config, queries, reader, output.terminalText(console));
    search.warnings().forEach(console::warn);
    try (FileJob job = new FileJob(config);
        SortedSpool json = new SortedSpool(job.scratch("answers"))) {
      Map<String, Findings> findings = run(search, job, files, json);
      files.stream().distinct().forEach(file -> warnIfLong(file, findings, config));
      if (output.json()) {
        json.forEach(console::println);
      } else {
        print(files, findings, countsWords ? matchFlags.union(matches) : null);
      }
      console.flush();
      if (reader.isIncomplete() || fileOperands.isIncomplete()) {
        return Program.ERROR;
      }
      return findings.values().stream().anyMatch(found -> found.occurrences() > 0) ? 0 : NO_HITS;
    }
  }

  /**
   * With --field a pattern is optional, so a first operand that can only be a file, or names one or
   * a pipe, is taken for one.
   */
  private boolean beginsWithFile() {
    return matchFlags.hasFieldTests()
        && (operands.size() <= 1
            || operands.get(0).equals("-")
            || new File(operands.get(0)).exists());
  }

  private Map<String, Findings> run(
      FileSearch search, FileJob job, List<String> files, SortedSpool json) throws Exception {
    Map<String, Integer> positions = new LinkedHashMap<>();
    files.forEach(file -> positions.putIfAbsent(file, positions.size()));
    try (ProgressLine progress = new ProgressLine(console)) {
      return search.run(
          job,
          List.copyOf(positions.keySet()),
          progress,
          answer -> {
            if (output.json()) {
              int position = positions.getOrDefault(answer.key(), 0);
              json.add(new Place(position, Long.parseLong(answer.id())), JsonWriter.result(answer));
            }
          });
    }
  }

  private void warnIfLong(String file, Map<String, Findings> findings, Configuration config) {
    Findings found = findings.get(file);
    if (found != null && found.unsearchedBytes() > 0) {
      console.warn(
          file
              + " is longer than the window of "
              + config.get(LookbackOptions.WINDOW)
              + ", so its first "
              + found.unsearchedBytes()
              + " bytes were not searched; raise --window");
    }
  }

  /** {@code wholeWords} is the match to count as whole words, or null to trust the answers. */
  private void print(List<String> files, Map<String, Findings> findings, @Nullable Match wholeWords)
      throws IOException {
    TerminalText terminal = output.terminalText(console);
    LinePrinter lines = new LinePrinter(console, terminal, queryFlags.lineStyle());
    boolean namesCounts = queryFlags.namesCounts(files.size() > 1 || fileOperands.isRecursive());
    for (String file : files) {
      Findings found = findings.get(file);
      if (found == null || (queryFlags.listsNames() && found.occurrences() == 0)) {
        continue;
      }
      BreakdownPrinter counts = new BreakdownPrinter(console, terminal, namesCounts ? file : "");
      if (queryFlags.listsNames()) {
        console.println(terminal.text(file, TerminalText.Style.NAME));
      } else if (groupFlags.isGiven()) {
        groupFlags.print(counts, found.breakdown);
      } else if (queryFlags.countsRecords()) {
        counts.printLine(Long.toString(found.countRecords()));
      } else if (queryFlags.countsMatches()) {
        counts.printLine(
            Long.toString(
                wholeWords == null ? found.occurrences() : found.countWholeWords(wholeWords)));
      } else {
        found.print(lines, queryFlags.lineStyle());
      }
    }
  }
}
