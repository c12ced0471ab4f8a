package dev.lookback.bench;

import java.util.ArrayList;
import java.util.List;

/** All benchmarks, in the order in which they are listed and run. */
final class Catalog {
  /**
   * One benchmark.
   *
   * @param headline whether {@code bin/bench headline} runs it
   * @param heap the size of its JVM's heap, as {@code -Xmx} spells it
   */
  record Entry(String name, boolean headline, String heap, String about, Experiment experiment) {}

  private Catalog() {}

  static List<Entry> entries() {
    List<Entry> all = new ArrayList<>();
    // The index against its peers.

    // The operator in a Flink job.

    // The paper's bounds.

    // The Kafka job.

    return all;
  }
}
