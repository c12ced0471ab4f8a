package dev.lookback.jobs.replay;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Result;
import dev.lookback.jobs.cli.BreakdownPrinter;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.HitPrinter;
import dev.lookback.jobs.cli.OutputFlags;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.cli.TerminalText.Style;
import dev.lookback.jobs.json.ResultReader;
import java.io.InputStream;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import org.apache.flink.configuration.Configuration;
import picocli.CommandLine.Command;

/**
 * The command {@code lookback demo}. It replays a bundled sample, and prints the results with an
 * explanation of each step.
 */
@Command(name = "demo", description = "Watch a rule find an incident that happened before it.")
public final class DemoCommand implements Callable<Integer> {
  private static final String SAMPLE = "demo.jsonl";
  private static final Match WANTED = Match.pattern("Failed password", "agent=Moth");

  private final Console console;
  private final TerminalText terminal;

  /** Takes the console to print to. */
  public DemoCommand(Console console) {
    this.console = console;
    this.terminal = new OutputFlags().terminalText(console);
  }

  @Override
  public Integer call() throws Exception {
    List<Result<String>> results = new ArrayList<>();
    try (InputStream sample = Objects.requireNonNull(getClass().getResourceAsStream(SAMPLE))) {
      new Replay(new Configuration(), console, UnaryOperator.identity())
          .run(SAMPLE, sample, json -> results.add(ResultReader.read(json)));
    }
    console.println("The logs of three tenants, acme, globex and initech, stream through Flink.");
    step("1. 09:01  Somebody guesses passwords at acme. No rule exists, so nothing alerts.");
    step("2. 09:05  The engineer on call searches each tenant for \"Failed password\".");
    for (Result<String> result : results) {
      if (result instanceof Answer<String> answer) {
        String hits = answer.count() == 1 ? " hit" : " hits";
        String newest = answer.truncated() ? ", the newest:" : "";
        console.println("   " + answer.key() + ": " + answer.count() + hits + newest);
        print(answer.hits());
      }
    }
    step("3. 09:06  acme gets a rule: five failures from one address in a minute. It looks back:");
    printAlerts(results, "brute-force", true);
    step("4. 09:12  The attacker returns, and the same rule catches it live:");
    printAlerts(results, "brute-force", false);
    step(
        "5. 09:20  A report names the scanner Moth. One rule for all tenants finds it, by address:");
    printAlerts(results, "moth", true);
    console.println("");
    console.println("Do the same yourself, in a browser: lookback serve --demo");
    console.println(
        "Next, try rules on your own logs: lookback backtest --rules conf/rules.yaml FILE...");
    return 0;
  }

  private void step(String words) {
    console.println("");
    console.println(terminal.text(words, Style.HEADING));
  }

  private void printAlerts(List<Result<String>> results, String rule, boolean lookback) {
    for (Result<String> result : results) {
      if (result instanceof Alert<String> alert
          && alert.id().equals(rule)
          && alert.lookback() == lookback) {
        console.println(
            "   %s %s for %s, %s, at %s (%s)"
                .formatted(
                    terminal.text("ALERT", Style.HIT),
                    alert.id(),
                    alert.key(),
                    BreakdownPrinter.describe(terminal, alert.group()),
                    time(alert.timestamp()),
                    lookback ? "look-back: before the rule existed" : "live"));
        print(alert.hits());
      }
    }
  }

  private void print(List<Hit> hits) {
    for (Hit hit : hits) {
      String record = HitPrinter.highlight(terminal, WANTED, hit.record());
      console.println("     " + time(hit.timestamp()) + "  " + record);
    }
  }

  private static String time(long timestamp) {
    LocalTime time = LocalTime.ofInstant(Instant.ofEpochMilli(timestamp), ZoneOffset.UTC);
    return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
  }
}
