package dev.lookback;

import dev.lookback.match.EpochMillis;
import org.apache.flink.streaming.api.operators.InternalTimeServiceManager;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;

/**
 * Advances the operator's watermark in bounded steps. After a stall, one watermark can release
 * millions of buffered events. Flink would fire all their timers in one call, during which no
 * checkpoint can pass. If that checkpoint expired, the restore would bring the same events back.
 *
 * <p>Between two steps the task reads its input, and so meets checkpoint barriers. Flink's own
 * interruptible timers are not enough, because they work only with unaligned checkpoints.
 *
 * <p>Work is counted as timers fired plus events released.
 */
final class SteppedWatermark {
  /** The first step is large enough for the watermarks of a job that has not stalled. */
  private static final long FIRST_STEP_WORK = 10_000;

  private static final long FIRST_STEP_MILLIS = 200;

  /** Later steps are short, so that the input that is ahead of a barrier gets its turn often. */
  private static final long STEP_WORK = 1000;

  private static final long STEP_MILLIS = 5;

  /**
   * A new element adds at most one timer and one event. Doing more work than that for each makes
   * the buffer shrink even while the input floods in.
   */
  private static final long WORK_PER_ELEMENT = 3;

  private final LookbackFunction<?> function;
  private final InternalTimeServiceManager<?> timers;
  private final ProcessingTimeService clock;
  private final BackgroundWork<?> background;

  /** The latest watermark of the input. */
  private long target = Long.MIN_VALUE;

  /** The watermark that has been passed on: all timers up to it have fired. */
  private long reached = Long.MIN_VALUE;

  private long lastTimer = Long.MIN_VALUE;
  private long firedTimers;

  /** The work that new elements have asked for and that has not been done. It may be negative. */
  private long workOwed;

  private boolean stepIsScheduled;

  SteppedWatermark(
      LookbackFunction<?> function,
      InternalTimeServiceManager<?> timers,
      ProcessingTimeService clock,
      BackgroundWork<?> background) {
    this.function = function;
    this.timers = timers;
    this.clock = clock;
    this.background = background;
  }

  /** Takes a new watermark of the input. */
  void advanceTo(long watermark) throws Exception {
    if (watermark == EventContext.END_OF_INPUT) {
      // No later step will come. The previous watermark goes first, because time stops at the last
      // event once the input has ended, and the deadlines between the two would be skipped.
      step(Long.MAX_VALUE, Long.MAX_VALUE);
      background.finishAll();
      target = watermark;
      step(Long.MAX_VALUE, Long.MAX_VALUE);
      background.finishAll();
    } else if (reached < target) {
      target = Math.max(target, watermark);
    } else {
      target = watermark;
      workOwed = 0;
      step(FIRST_STEP_WORK, FIRST_STEP_MILLIS);
    }
  }

  void afterTimer(long time) {
    lastTimer = time;
    firedTimers++;
  }

  void afterElement() throws Exception {
    if (reached < target) {
      workOwed += WORK_PER_ELEMENT;
      if (workOwed > 0) {
        workOwed -= step(workOwed, STEP_MILLIS);
      }
    }
  }

  /** Fires timers until the target is reached or a limit is exceeded, and returns the work done. */
  private long step(long maxWork, long maxMillis) throws Exception {
    if (reached >= target) {
      return 0;
    }
    long workBefore = work();
    long began = clock.getCurrentProcessingTime();
    function.limitWatermark(Long.MAX_VALUE);
    boolean finished =
        timers.tryAdvanceWatermark(
            new Watermark(target),
            () ->
                work() - workBefore >= maxWork
                    || clock.getCurrentProcessingTime() - began >= maxMillis);
    // Other timers may have the same time as the last one that fired.
    long now = finished ? target : EpochMillis.justBefore(lastTimer);
    if (now > reached) {
      reached = now;
      background.afterWatermark(reached);
    }
    if (!finished) {
      function.limitWatermark(reached);
      scheduleStep();
    }
    return work() - workBefore;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if the callback throws.
  private void scheduleStep() {
    if (!stepIsScheduled) {
      stepIsScheduled = true;
      clock.registerTimer(
          clock.getCurrentProcessingTime() + 1,
          time -> {
            stepIsScheduled = false;
            step(STEP_WORK, STEP_MILLIS);
          });
    }
  }

  private long work() {
    return firedTimers + function.releasedEvents();
  }
}
