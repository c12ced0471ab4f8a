package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Alert;
import dev.lookback.event.Command;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.event.TextRecord;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SharedRulesTest {
  private static final Rule ERROR = Rule.of("error");
  private static final Rule TWO_WARNINGS = Rule.of("warn").withThreshold(2);

  @Test
  void applyToEveryKeyUntilOverridden() throws Exception {
    try (Subtasks job = start(Map.of("errors", ERROR, "warnings", TWO_WARNINGS))) {
      Rule own = Rule.of("fatal");
      job.watch(1, "errors", own);
      job.text(2, "error");
      job.text(3, "fatal");
      job.send(TextRecord.of("new key", 4, "error"));
      assertThat(job.takeAlerts())
          .extracting(Alert::key, Alert::timestamp)
          .containsExactly(tuple(KEY, 3L), tuple("new key", 4L));

      job.send(Command.rules(KEY, 5, "list"));
      assertThat(job.take())
          .containsExactly(
              new RuleList<>(
                  KEY,
                  "list",
                  false,
                  List.of(
                      new RuleList.Entry("errors", own, false),
                      new RuleList.Entry("warnings", TWO_WARNINGS, true))));

      job.send(Command.unwatch(KEY, 6, "errors"));
      job.text(7, "fatal");
      job.text(8, "error");
      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(8L);
    }
  }

  @Test
  void afterRestartOnlyNewAndChangedRulesLookBack() throws Exception {
    Rule silence = Rule.of("alive").withAbsentFor(ofMillis(100));
    try (Subtasks job =
        start(Map.of("same", ERROR, "half", TWO_WARNINGS, "changed", ERROR, "gone", silence))) {
      job.text(1, "error and warn");
      job.take();
      Map<String, Rule> next =
          Map.of("same", ERROR, "half", TWO_WARNINGS, "changed", Rule.of("and"), "new", ERROR);
      // The key gets no event under the first of these two sets of rules.
      job.restartWith(LookbackSettings.builder().sharedRules(Map.of("same", ERROR)));
      job.restartWith(LookbackSettings.builder().sharedRules(next));
      job.restart(3);
      job.watermark(1000);
      job.text(1001, "warn");

      assertThat(job.takeAlerts())
          .extracting(Alert::id, Alert::lookback)
          .containsExactly(tuple("changed", true), tuple("new", true), tuple("half", false));
    }
  }

  @Test
  void absenceCountsFromEachKeysFirstRecord() throws Exception {
    try (Subtasks job = start(Map.of("silence", Rule.of("alive").withAbsentFor(ofMillis(100))))) {
      job.send(Command.rules("only asks", 1, "list"));
      job.text(50, "starting");
      job.watermark(1000);

      assertThat(job.takeAlerts())
          .extracting(Alert::key, Alert::timestamp)
          .containsExactly(tuple(KEY, 150L));
    }
  }

  private static Subtasks start(Map<String, Rule> rules) throws Exception {
    return new Subtasks(Backend.HEAP, LookbackSettings.builder().sharedRules(rules));
  }
}
