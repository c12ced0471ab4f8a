package dev.lookback;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.State;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;

/** Sits between the function and Flink, to count its state accesses and to see its metrics. */
final class RuntimeProbe {
  private static final Set<String> READS =
      Set.of("value", "get", "entries", "iterator", "keys", "values", "contains", "isEmpty");

  long reads;
  long writes;
  private final Map<String, Object> metrics = new HashMap<>();

  RuntimeContext around(RuntimeContext context) {
    return (RuntimeContext) watch(RuntimeContext.class, context);
  }

  long metric(String name) {
    Object metric = metrics.get(name);
    return metric instanceof Counter counter
        ? counter.getCount()
        : (Long) ((Gauge<?>) metric).getValue();
  }

  private Object watch(Class<?> type, Object target) {
    return Proxy.newProxyInstance(
        RuntimeProbe.class.getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, args) -> {
          try {
            return observe(target, method, args, method.invoke(target, args));
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        });
  }

  private Object observe(Object target, Method method, Object[] args, Object result) {
    if (result instanceof State || result instanceof MetricGroup) {
      return watch(method.getReturnType(), result);
    }
    if (target instanceof MetricGroup) {
      metrics.put((String) args[0], result);
    } else if (target instanceof State && READS.contains(method.getName())) {
      reads++;
    } else if (target instanceof State) {
      writes++;
    }
    return result;
  }
}
