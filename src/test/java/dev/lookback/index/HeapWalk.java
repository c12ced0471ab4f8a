package dev.lookback.index;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/** Measures the heap reachable from an object, to check the object's own estimate of its size. */
public final class HeapWalk {
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final ArrayDeque<Object> pending = new ArrayDeque<>();

  private HeapWalk() {}

  /** Returns the bytes reachable from {@code root}, laid out with compressed references. */
  public static long bytes(Object root) {
    HeapWalk walk = new HeapWalk();
    walk.reach(root);
    long bytes = 0;
    while (!walk.pending.isEmpty()) {
      Object next = walk.pending.remove();
      bytes += ((next.getClass().isArray() ? walk.array(next) : walk.fields(next)) + 7) & -8;
    }
    return bytes;
  }

  private void reach(Object object) {
    if (object != null && !(object instanceof Enum<?>) && seen.add(object)) {
      pending.add(object);
    }
  }

  private long array(Object array) {
    if (array instanceof Object[] elements) {
      for (Object element : elements) {
        reach(element);
      }
    }
    return 16 + width(array.getClass().getComponentType()) * Array.getLength(array);
  }

  private long fields(Object object) {
    long bytes = 12;
    for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          bytes += width(field.getType());
          if (!field.getType().isPrimitive()) {
            reach(valueOf(field, object));
          }
        }
      }
    }
    return bytes;
  }

  private static Object valueOf(Field field, Object object) {
    try {
      field.setAccessible(true);
      return field.get(object);
    } catch (IllegalAccessException e) {
      throw new AssertionError(e);
    }
  }

  private static long width(Class<?> type) {
    if (type == long.class || type == double.class) {
      return 8;
    }
    if (type == short.class || type == char.class) {
      return 2;
    }
    return type == byte.class || type == boolean.class ? 1 : 4;
  }
}
