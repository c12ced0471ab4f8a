package dev.lookback.jobs.kafka;

import dev.lookback.jobs.cli.ScratchFolder;
import java.io.File;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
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

  private final Path folder;
  private final boolean named;
  private final boolean onePerJob;
  private final boolean resumes;

  /**
   * Sets the checkpoint folder in {@code config}. If the user named the folder, cancelling the job
   * keeps its latest checkpoint, unless the user also set the retention.
   */
  CheckpointFolder(Configuration config, ScratchFolder scratch) {
    String given = config.get(CheckpointingOptions.CHECKPOINTS_DIRECTORY);
    named = given != null;
    resumes = config.contains(StateRecoveryOptions.SAVEPOINT_PATH);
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
      FileStatus latest = latestIn(own, 1);
      return latest == null
          ? "this run left no checkpoint in " + own
          : "to resume, add " + flagFor(latest);
    } catch (IOException e) {
      return "cannot list the checkpoints in " + own + ": " + e.getMessage();
    }
  }

  /** Returns a warning if the job starts afresh although the folder holds a checkpoint. */
  Optional<String> unusedCheckpoint() throws IOException {
    return Optional.ofNullable(resumes ? null : latestIn(folder, 2))
        .map(
            latest ->
                "this run starts afresh, and repeats old alerts. It is not using the checkpoint in %s; to resume from that, end this run and add %s"
                    .formatted(folder, flagFor(latest)));
  }

  private static String flagFor(FileStatus metadata) {
    return "-D " + StateRecoveryOptions.SAVEPOINT_PATH.key() + "=" + metadata.getPath().getParent();
  }

  /**
   * Returns the metadata file of the newest complete checkpoint, at most {@code depth} folders
   * down.
   */
  private static @Nullable FileStatus latestIn(Path folder, int depth) throws IOException {
    FileSystem files = folder.getFileSystem();
    FileStatus latest = null;
    for (FileStatus entry :
        Objects.requireNonNullElse(files.listStatus(folder), new FileStatus[0])) {
      Path metadata = new Path(entry.getPath(), "_metadata");
      FileStatus found = null;
      if (entry.getPath().getName().matches("chk-\\d+") && files.exists(metadata)) {
        found = files.getFileStatus(metadata);
      } else if (depth > 1 && entry.isDir()) {
        found = latestIn(entry.getPath(), depth - 1);
      }
      if (found != null
          && (latest == null || found.getModificationTime() > latest.getModificationTime())) {
        latest = found;
      }
    }
    return latest;
  }
}
