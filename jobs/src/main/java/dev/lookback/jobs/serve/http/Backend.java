package dev.lookback.jobs.serve.http;

import dev.lookback.jobs.serve.job.JobLink;
import dev.lookback.jobs.serve.job.RecentAlerts;
import dev.lookback.jobs.serve.job.ReplyRouter;
import java.time.Duration;
import org.apache.flink.configuration.Configuration;

/**
 * What the routes work with.
 *
 * @param timeout how long to wait for the job
 */
public record Backend(
    JobLink job, ReplyRouter router, RecentAlerts alerts, Configuration config, Duration timeout) {}
