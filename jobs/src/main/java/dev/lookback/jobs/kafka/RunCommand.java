package dev.lookback.jobs.kafka;

import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.cli.EmbeddedFlink;
import dev.lookback.jobs.cli.ScratchFolder;
import dev.lookback.jobs.config.ConfigLoader;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.ShutdownHookUtil;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The command {@code lookback run}, which runs the Kafka job on a Flink inside this process. */
@Command(
    name = "run",
    description = "Run the Kafka job in this process, until it is interrupted.",
    footer = {
      "%nThe job's state ends with it, unless execution.checkpointing.dir names a folder.",
      "Then Ctrl-C keeps the latest checkpoint, and prints the flag that resumes from it."
    })
public final class RunCommand implements Callable<Integer> {
  private static final Duration BROKER_TIMEOUT = Duration.ofSeconds(10);
  private static final long CANCEL_TIMEOUT_SECONDS = 10;

  /**
   * The loggers whose warnings are shown even when logging is off. Without them the user would not
   * learn that the job keeps restarting, or that its event time has stopped.
   */
  private static final List<String> LOUD_LOGGERS =
      List.of("dev.lookback", "org.apache.flink.runtime.taskmanager.Task");

  private final Console console;
  private final ConfigLoader loader;
  @Mixin private final JobFlags flags = new JobFlags();

  /** Creates the command, which prints to the console and reads its settings with the loader. */
  public RunCommand(Console console, ConfigLoader loader) {
    this.console = console;
    this.loader = loader;
  }

  @Override
  public Integer call() throws Exception {
    if (!LoggerFactory.getLogger(RunCommand.class).isWarnEnabled()) {
      LOUD_LOGGERS.forEach(
          name -> System.setProperty("org.slf4j.simpleLogger.log." + name, "warn"));
    }
    KafkaJob job = new KafkaJob(flags.load(loader));
    job.warnings().forEach(console::warn);
    KafkaSettings kafka = job.kafka();
    if (flags.createTopics) {
      Topics.create(kafka);
    } else {
      Topics.require(kafka, BROKER_TIMEOUT);
    }
    Topics.riskToRules(kafka).ifPresent(console::warn);
    try (ScratchFolder scratch = new ScratchFolder()) {
      Configuration config = EmbeddedFlink.configure(job.flinkConfiguration(), scratch);
      CheckpointFolder checkpoints = new CheckpointFolder(config, scratch);
      checkpoints.unusedCheckpoint().ifPresent(console::warn);
      StreamExecutionEnvironment env = StreamExecutionEnvironment.createLocalEnvironment(config);
      job.addTo(env);
      JobClient running = env.executeAsync();
      console.warn(
          "the job is running on %s, from %s and %s to %s and %s; Ctrl-C ends it"
              .formatted(
                  kafka.bootstrapServers(),
                  kafka.textTopic(),
                  kafka.commandsTopic(),
                  kafka.resultsTopic(),
                  kafka.rejectedTopic()));
      awaitEnd(running, checkpoints);
    }
    return 0;
  }

  /**
   * Waits until the job ends. On Ctrl-C or an interrupt it cancels the job first, because a Kafka
   * transaction that is left open would block the consumers that read committed results.
   */
  private void awaitEnd(JobClient job, CheckpointFolder checkpoints)
      throws ExecutionException, InterruptedException {
    CompletableFuture<?> end = job.getJobExecutionResult();
    CompletableFuture<?> interrupted = new CompletableFuture<>();
    Thread hook =
        new Thread(
            () -> {
              interrupted.complete(null);
              cancel(job, end, checkpoints);
            });
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      CompletableFuture.anyOf(interrupted, end).get();
      hook.join();
    } catch (InterruptedException e) {
      cancel(job, end, checkpoints);
    } catch (ExecutionException e) {
      console.warn(checkpoints.howToResume(job.getJobID()));
      throw e;
    } finally {
      ShutdownHookUtil.removeShutdownHook(hook, "run", LoggerFactory.getLogger(RunCommand.class));
    }
  }

  private void cancel(JobClient job, CompletableFuture<?> end, CheckpointFolder checkpoints) {
    try {
      job.cancel()
          .thenCompose(accepted -> end.handle((result, cancellation) -> null))
          .get(CANCEL_TIMEOUT_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException | InterruptedException | TimeoutException e) {
      console.warn("the job did not end in order; the next one aborts its open transactions");
    }
    console.warn(checkpoints.howToResume(job.getJobID()));
  }
}
