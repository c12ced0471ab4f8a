package dev.lookback;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;

/**
 * Flink's standard operator for a keyed function, extended to let a {@link LookbackFunction} change
 * the current key. Not part of the API.
 *
 * <p>The function can then buffer records on the heap until their chunk is full or a snapshot is
 * taken, instead of writing each one to state. Snapshots hold the same state either way.
 *
 * @param <K> the type of the key
 */
@Internal
public class LookbackOperator<K>
    extends KeyedCoProcessOperator<K, TextRecord<K>, Command<K>, Result<K>> {
  private static final long serialVersionUID = 1L;

  /** Wraps the function. */
  public LookbackOperator(
      KeyedCoProcessFunction<K, TextRecord<K>, Command<K>, Result<K>> function) {
    super(function);
  }

  @Override
  public void open() throws Exception {
    if (userFunction instanceof LookbackFunction<K> function) {
      function.allowKeySwitching(this);
    }
    super.open();
  }
}
