package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
@ExtendWith(Servers.Resolver.class)
class FailureIT {
  @ParameterizedTest(name = "unaligned={0}, {1}")
  @CsvSource({"false, event-time", "true, arrival"})
  void tasksFailInMidStreamAndNothingIsLostOrRepeated(
      boolean unaligned, String order, Servers servers) throws Exception {
    try (TestJob job =
        new TestJob(
                servers,
                "execution.checkpointing.unaligned.enabled=" + unaligned,
                "lookback.order=" + order)
            .start()) {
      CheckedWorkload workload = new CheckedWorkload(job.topics);
      workload.send(5000);
      workload.awaitCheckpoint(job.rest);
      assertThat(job.rest.metric("rebuilds")).isZero();
      assertThat(job.rest.get("/checkpoints").at("/latest/completed/checkpoint_type").asText())
          .isEqualTo(unaligned ? "UNALIGNED_CHECKPOINT" : "CHECKPOINT");

      for (int failure = 0; failure < 2; failure++) {
        long restores = job.rest.checkpoints("restored");
        long checkpoints = job.rest.checkpoints("completed");
        // Keep sending, so that the checkpoint that will be restored is taken while text flows.
        await()
            .until(
                () -> {
                  workload.send(300);
                  return job.rest.checkpoints("completed") > checkpoints;
                });
        workload.send(500);
        TestJob.FAIL_AFTER.set(1);
        workload.send(500);
        await().until(() -> job.rest.checkpoints("restored") > restores);
        workload.assertTreesAreBack(job.rest);
      }
      workload.verify();
    }
  }
}
