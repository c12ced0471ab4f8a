package dev.lookback.bench;

import dev.lookback.bench.harness.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The entry point of {@code bin/bench}. It runs the named benchmarks, each in a JVM of its own, so
 * that none is affected by another's heap or JIT-compiled code.
 */
@Command(name = "bin/bench", description = "Runs benchmarks and prints `name value` lines.")
public final class Bench implements Callable<Integer> {
  private static final String HEADLINE = "headline";
  private static final String ON_CALL = "on-call";
  private static final Path ROOT = Path.of(System.getProperty("lookback.root", "."));

  @Parameters(paramLabel = "NAME", description = "The benchmarks to run.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--data", description = "The folder with logs/, text/ and patterns/.")
  private Path data = ROOT.resolve("../shared/data").normalize();

  @Option(names = "--output", description = "The folder for plots; by default bench/target/plots.")
  private Path output = ROOT.resolve("bench/target/plots");

  @Option(names = "-o", paramLabel = "NAME=VALUE", description = "An option of a benchmark.")
  private Map<String, String> options = new LinkedHashMap<>();

  @Option(names = "--no-fork", description = "Runs in this JVM, as for a profiler.")
  private boolean noFork;

  private Bench() {}

  /** Exits with 0 if all benchmarks ran and their answers were right. */
  public static void main(String[] args) {
    System.exit(new CommandLine(new Bench()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    List<Catalog.Entry> chosen = new ArrayList<>();
    for (String name : names) {
      List<Catalog.Entry> named =
          Catalog.entries().stream()
              .filter(
                  entry ->
                      name.equals(HEADLINE)
                          ? entry.headline()
                          : entry.name().equals(name)
                              || (name.equals(ON_CALL) && entry.name().startsWith(ON_CALL)))
              .toList();
      if (named.isEmpty()) {
        System.err.println("There is no benchmark named " + name + ".");
        return usage();
      }
      chosen.addAll(named);
    }
    if (chosen.isEmpty()) {
      return usage();
    }
    if (!Files.isDirectory(data.resolve("logs"))) {
      System.err.println("There is no folder " + data.resolve("logs") + "; see --data.");
      return 2;
    }
    int status = 0;
    for (Catalog.Entry entry : chosen) {
      if (noFork) {
        entry.experiment().measure(new Run(data, output, options));
      } else if (fork(entry) != 0) {
        System.err.println(entry.name() + " failed.");
        status = 1;
      }
    }
    return status;
  }

  private int usage() {
    CommandLine.usage(new Bench(), System.err);
    System.err.printf("Benchmarks:%n  %-18s all that are marked with *%n", HEADLINE);
    System.err.printf("  %-18s the next two%n", ON_CALL);
    for (Catalog.Entry entry : Catalog.entries()) {
      System.err.printf("%s %-18s %s%n", entry.headline() ? "*" : " ", entry.name(), entry.about());
    }
    System.err.printf(
        "Alone:%n  %-18s %s%n", "faults [SEED [N]]", "the Kafka job under N random faults (200)");
    return 2;
  }

  private int fork(Catalog.Entry entry) throws IOException, InterruptedException {
    System.err.println("# " + entry.name() + ": " + entry.about());
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xms" + entry.heap(),
                "-Xmx" + entry.heap(),
                "-XX:+UseG1GC",
                "-XX:+AlwaysPreTouch",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
                "-Dlookback.root=" + ROOT,
                "-cp",
                System.getProperty("java.class.path"),
                Bench.class.getName(),
                "--no-fork",
                "--data=" + data,
                "--output=" + output,
                entry.name()));
    options.forEach((name, value) -> command.addAll(List.of("-o", name + "=" + value)));
    Process child = new ProcessBuilder(command).inheritIO().start();
    Runtime.getRuntime().addShutdownHook(new Thread(child::destroy));
    return child.waitFor();
  }
}
