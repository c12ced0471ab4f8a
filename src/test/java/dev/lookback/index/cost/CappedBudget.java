package dev.lookback.index.cost;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A budget that refuses what exceeds its cap, and evicts when a test tells it to. */
public final class CappedBudget implements MemoryBudget {
  public long cap;
  public long leased;
  public long peak;

  private final List<Grant> grants = new ArrayList<>();

  public CappedBudget(long cap) {
    this.cap = cap;
  }

  @Override
  public Lease tryLease(long bytes, Runnable onEviction) {
    if (bytes > cap - leased) {
      return null;
    }
    Grant grant = new Grant(bytes, onEviction);
    grants.add(grant);
    leased += bytes;
    peak = Math.max(peak, leased);
    return grant;
  }

  public void evictAny(SplittableRandom random) {
    if (!grants.isEmpty()) {
      grants.get(random.nextInt(grants.size())).evict();
    }
  }

  public void evictAll() {
    while (!grants.isEmpty()) {
      grants.get(0).evict();
    }
  }

  private final class Grant implements Lease {
    private final Runnable onEviction;
    private long bytes;
    private boolean ended;

    Grant(long bytes, Runnable onEviction) {
      this.bytes = bytes;
      this.onEviction = onEviction;
    }

    void evict() {
      release();
      onEviction.run();
    }

    @Override
    public void touch() {
      if (ended) {
        throw new AssertionError("Memory is used without a lease");
      }
    }

    @Override
    public void resize(long newBytes) {
      if (ended || newBytes > bytes) {
        throw new AssertionError("A lease grows from " + bytes + " to " + newBytes);
      }
      leased += newBytes - bytes;
      bytes = newBytes;
    }

    @Override
    public void release() {
      if (!ended) {
        ended = true;
        grants.remove(this);
        leased -= bytes;
      }
    }
  }
}
