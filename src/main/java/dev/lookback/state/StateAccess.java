package dev.lookback.state;

import java.util.concurrent.Callable;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.flink.util.function.RunnableWithException;

/** Carries a state error up through code that knows nothing of Flink, to fail the task. */
final class StateAccess {
  private StateAccess() {}

  static <T> T get(Callable<T> access) {
    try {
      return access.call();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new FlinkRuntimeException(e.getMessage(), e);
    }
  }

  static void run(RunnableWithException access) {
    get(
        () -> {
          access.run();
          return true;
        });
  }
}
