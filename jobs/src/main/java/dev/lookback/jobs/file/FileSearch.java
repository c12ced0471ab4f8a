package dev.lookback.jobs.file;

import dev.lookback.LookbackOptions;
import dev.lookback.LookbackSettings;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.CommandCheck;
import dev.lookback.jobs.input.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.types.Either;

/**
 * Runs the job behind {@code lookback search}. Each file becomes a key, its lines become that key's
 * records, and every query is asked at the end of each file.
 */
final class FileSearch {
  private final Configuration config;
  private final LookbackSettings settings;
  private final List<Query> queries;
  private final RecordReader reader;
  private final TerminalText terminal;
  private final Map<String, Findings> findings = new ConcurrentHashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final AtomicLong bytesRead = new AtomicLong();
  private final AtomicLong answered = new AtomicLong();

  FileSearch(Configuration given, List<Query> queries, RecordReader reader, TerminalText terminal) {
    this.config = new Configuration(given);
    this.queries = queries;
    this.reader = reader;
    this.terminal = terminal;
    // Lines have no timestamps, so the settings that depend on time are dropped, and no rules are
    // read.
    // The query budget protects other tenants, and a search has none.
    config.removeConfig(LookbackOptions.ORDER);
    config.removeConfig(LookbackOptions.IDLE_TIMEOUT);

    config.set(LookbackOptions.QUERY_BUDGET, Long.MAX_VALUE);
    settings = LookbackSettings.builder().configure(config).build();
    CommandCheck check = new CommandCheck(config);
    for (int i = 0; i < queries.size(); i++) {
      try {
        check.check(queries.get(i));
        String prefix = queries.size() == 1 ? "warning: " : "pattern " + (i + 1) + ": warning: ";
        check.warnings(queries.get(i)).forEach(sentence -> warnings.add(prefix + sentence));
      } catch (BadInputException e) {
        throw queries.size() == 1 ? e : e.at("pattern " + (i + 1));
      }
    }
  }

  /** Returns the warnings about the queries. */
  List<String> warnings() {
    return List.copyOf(warnings);
  }

  /**
   * Runs the search, and returns the findings for each file that could be opened.
   *
   * @param answers is also given each answer. An answer's key is the file's name, and its id is the
   *     query's number, counted from 1.
   */
  Map<String, Findings> run(
      FileJob job, List<String> files, ProgressLine progress, Consumer<Answer<String>> answers)
      throws Exception {
    long total = (long) files.size() * queries.size();
    progress.show(
        () ->
            answered.get() == 0
                ? "indexing: " + (bytesRead.get() >> 20) + " MiB read"
                : "searching: " + answered + " of " + total + " answers");
    job.run(
        settings,
        inputs -> {
          for (String file : files) {
            feed(file, job, inputs);
          }
        },
        (result, stamp) -> {
          if (result instanceof Rejection<String> rejection) {
            throw new BadInputException(rejection.reason()).at(String.valueOf(result.key()));
          }
          Answer<String> answer = (Answer<String>) result;
          answered.addAndGet(answer.more() ? 0 : 1);
          Objects.requireNonNull(findings.get(answer.key())).add(answer);
          answers.accept(answer);
        });
    return findings;
  }

  private void feed(String file, FileJob job, FileJob.Inputs inputs) throws IOException {
    RecordSpool records =
        new RecordSpool(
            job.scratch("records-" + findings.size()),
            config.get(LookbackOptions.WINDOW).getBytes(),
            config.get(LookbackOptions.FRAMING).addedBytes());
    boolean opened =
        reader.read(
            file,
            (text, line) -> {
              records.append(text, line);
              bytesRead.addAndGet(text.length + 1L);
              inputs.send(Either.Left(new TextRecord<>(file, line, text)));
            });
    records.finish();
    if (opened) {
      findings.put(file, new Findings(file, records, terminal));
      for (int i = 0; i < queries.size(); i++) {
        Query query = queries.get(i).askedAtEnd();
        inputs.send(
            Either.Right(Either.Left(Command.query(file, 0, Integer.toString(i + 1), query))));
      }
    }
  }
}
