package dev.lookback;

import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;

/**
 * The state backends, selected by their configuration names because their classes move between
 * Flink versions.
 */
enum Backend {
  HEAP("hashmap"),
  ROCKSDB("rocksdb");

  private final String type;

  Backend(String type) {
    this.type = type;
  }

  Configuration configuration() {
    return new Configuration()
        .set(StateBackendOptions.STATE_BACKEND, type)
        .set(CheckpointingOptions.INCREMENTAL_CHECKPOINTS, true);
  }
}
