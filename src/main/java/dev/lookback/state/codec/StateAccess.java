package dev.lookback.state.codec;

import java.util.concurrent.Callable;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.flink.util.function.RunnableWithException;

/**
 * Wraps the checked exceptions of state access in unchecked ones. They can then pass through code
 * that does not depend on Flink, and fail the task.
 */
public final class StateAccess {
  private StateAccess() {}

  public static <T> T get(Callable<T> access) {
    try {
      return access.call();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new FlinkRuntimeException(e.getMessage(), e);
    }
  }

  public static void run(RunnableWithException access) {
    get(
        () -> {
          access.run();
          return true;
        });
  }
}
