package dev.lookback.index.cost;

/** A budget that grants every request and never evicts. It only adds up the leased bytes. */
public final class UnboundedBudget implements MemoryBudget {
  private long leasedBytes;

  /** Returns the sum of the leases that have not been released. */
  public long leasedBytes() {
    return leasedBytes;
  }

  @Override
  public Lease tryLease(long bytes, Runnable onEviction) {
    Lease lease =
        new Lease() {
          private long granted;

          @Override
          public void touch() {}

          @Override
          public void resize(long newBytes) {
            leasedBytes += newBytes - granted;
            granted = newBytes;
          }

          @Override
          public void release() {
            resize(0);
          }
        };
    lease.resize(bytes);
    return lease;
  }
}
