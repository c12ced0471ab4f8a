package dev.lookback;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;

/**
 * Flink's own operator for a keyed function, which also lets a {@link LookbackFunction} switch
 * keys. The function can then hold records back until their chunk is full or a snapshot comes,
 * where it would otherwise write each one to state. The state is the same either way. Not an API.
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
