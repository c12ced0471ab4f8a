package dev.lookback.jobs.serve.embedded;

import dev.lookback.jobs.file.FileFlags;
import dev.lookback.jobs.file.JoinFlags;
import dev.lookback.jobs.time.TimeOptions;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.flink.configuration.MemorySize;

/**
 * How all followed files are read.
 *
 * @param times returns the options for times, with the present of the moment
 * @param window how much of the end of a file is read at the start
 */
public record FollowSetup(
    FileFlags fileFlags,
    JoinFlags joinFlags,
    Supplier<TimeOptions> times,
    MemorySize window,
    MemorySize maxRecord,
    Consumer<String> messages) {}
