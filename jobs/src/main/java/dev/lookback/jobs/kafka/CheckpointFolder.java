package dev.lookback.jobs.kafka;

import dev.lookback.jobs.cli.ScratchFolder;
import java.io.File;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The folder in which {@code lookback run} keeps its checkpoints. If the user names a folder, the
 * checkpoints outlive the job. Otherwise they go to the scratch folder and are deleted with it.
 */
final class CheckpointFolder {
  private static final String PREFIX = "chk-";

  private final Path folder;
  private final boolean named;
  private final boolean onePerJob;

  /**
   * Sets the checkpoint folder in {@code config}. If the user named the folder, cancelling the job
   * keeps its latest checkpoint, unless the user also set the retention.
   */
  CheckpointFolder(Configuration config, ScratchFolder scratch) {
    String given = config.get(CheckpointingOptions.CHECKPOINTS_DIRECTORY);
    named = given != null;
    onePerJob = config.get(CheckpointingOptions.CREATE_CHECKPOINT_SUB_DIR);
    String name = given == null ? scratch.path().resolve("checkpoints").toString() : given;
    folder = new Path(name.contains(":/") ? name : "file://" + new File(name).getAbsolutePath());
    config.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, folder.toString());
    if (named && !config.contains(CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION)) {
      config.set(
          CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
          ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
    }
  }

  /**
   * Returns a message that tells the user how to resume a job that has ended, or why it cannot be
   * resumed.
   */
  String howToResume(JobID job) {
    if (!named) {
      return "the job's state ends with it; set execution.checkpointing.dir to keep it";
    }
    Path own = onePerJob ? new Path(folder, job.toString()) : folder;
    try {
      Path latest = latestIn(own);
      return latest == null
          ? "this run left no checkpoint in " + own
          : "to resume, add -D " + StateRecoveryOptions.SAVEPOINT_PATH.key() + "=" + latest;
    } catch (IOException e) {
      return "cannot list the checkpoints in " + own + ": " + e.getMessage();
    }
  }

  private static @Nullable Path latestIn(Path folder) throws IOException {
    FileSystem files = folder.getFileSystem();
    long latest = -1;
    for (FileStatus entry :
        Objects.requireNonNullElse(files.listStatus(folder), new FileStatus[0])) {
      String name = entry.getPath().getName();
      if (name.matches(PREFIX + "\\d+") && files.exists(new Path(entry.getPath(), "_metadata"))) {
        latest = Math.max(latest, Long.parseLong(name.substring(PREFIX.length())));
      }
    }
    return latest < 0 ? null : new Path(folder, PREFIX + latest);
  }
}
