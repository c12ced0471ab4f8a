package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Rejection;
import java.util.EnumMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Puts the job through random failures, restores and rescales while text flows, and then compares
 * its committed results with a plain scan's. {@code bin/bench faults} runs it.
 */
@Tag("faults")
@ExtendWith(Servers.Resolver.class)
class FaultsIT {
  private enum Fault {
    TASK_FAILS,
    TASK_MANAGER_IS_LOST,
    RESTORE_FROM_CHECKPOINT,
    RESTORE_FROM_SAVEPOINT,
    RESCALE_FROM_CHECKPOINT,
    RESCALE_FROM_SAVEPOINT
  }

  private final long seed = Long.getLong("lookback.faults.seed", 1);
  private final int count = Integer.getInteger("lookback.faults.count", 200);
  private final Random random = new Random(seed);
  private int taskManager;

  @Test
  void committedResultsEqualThoseOfAPlainScan(Servers servers) throws Exception {
    Map<Fault, Integer> injected = new EnumMap<>(Fault.class);
    try (TestJob job =
        new TestJob(
                servers,
                "restart-strategy.exponential-delay.max-backoff=200ms",
                "execution.checkpointing.interval=300ms",
                "execution.checkpointing.min-pause=100ms")
            .start()) {
      CheckedWorkload workload = new CheckedWorkload(job.topics);
      for (int done = 1; done <= count; done++) {
        Fault fault = Fault.values()[random.nextInt(Fault.values().length)];
        // The length of this flow decides where in a checkpoint's cycle the fault strikes.
        for (int burst = random.nextInt(12); burst >= 0; burst--) {
          workload.send(20);
          Thread.sleep(50);
        }
        inject(fault, job, workload, servers);
        injected.merge(fault, 1, Integer::sum);
        System.out.printf("faults: %d of %d, %s%n", done, count, fault);
      }
      workload.verify();
      System.out.printf(
          "faults: seed %d, %s%nfaults: %d answers, %d alerts and %d rejections equal the plain scan's%n",
          seed,
          injected,
          job.topics.committed(Answer.class).size(),
          job.topics.committed(Alert.class).size(),
          job.topics.committed(Rejection.class).size());
    }
  }

  private void inject(Fault fault, TestJob job, CheckedWorkload workload, Servers servers)
      throws Exception {
    if (fault == Fault.TASK_FAILS || fault == Fault.TASK_MANAGER_IS_LOST) {
      long restores = job.rest.checkpoints("restored");
      await().until(() -> restores > 0 || job.rest.checkpoints("completed") > 0);
      if (fault == Fault.TASK_FAILS) {
        TestJob.FAIL_AFTER.set(1);
      } else {
        servers.flink.terminateTaskManager(taskManager++).get();
        servers.flink.startTaskManager();
      }
      await()
          .until(
              () -> {
                workload.send(20);
                return job.rest.checkpoints("restored") > restores && job.rest.runs();
              });
      return;
    }
    if (fault == Fault.RESTORE_FROM_SAVEPOINT || fault == Fault.RESCALE_FROM_SAVEPOINT) {
      job.suspend();
    } else {
      await().until(() -> job.rest.checkpoints("restored") + job.rest.checkpoints("completed") > 0);
      job.cancel();
    }
    if (fault == Fault.RESCALE_FROM_CHECKPOINT || fault == Fault.RESCALE_FROM_SAVEPOINT) {
      int before = Integer.parseInt(job.config.toMap().get("parallelism.default"));
      job.set("parallelism.default=" + (1 + (before + random.nextInt(3)) % 4));
    }
    job.set("execution.checkpointing.unaligned.enabled=" + random.nextBoolean());
    workload.send(20);
    job.start();
  }
}
