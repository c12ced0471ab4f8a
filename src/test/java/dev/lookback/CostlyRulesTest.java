package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Command;
import dev.lookback.event.Match;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CostlyRulesTest {
  /** It has no literal, and more states than a DFA can hold. */
  private static final Rule COSTLY = Rule.of(Match.regex("[a-c][ -~]{900}[#@]{2}"));

  private final LogLines lines = new LogLines();
  private final LookbackSettings.Builder settings = LookbackSettings.builder();

  @Test
  void costlyRuleIsWarnedOfAndReportedOnceButKeepsRunning() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.watch(0, "costly", COSTLY);
      job.watch(0, "cheap", Rule.of(Match.regex("[0-9a-f]{32}#")));
      List<Result<String>> acks = job.take();
      assertThat(((Ack<?>) acks.get(0)).warnings())
          .singleElement()
          .asString()
          .contains("for each byte of every record");
      assertThat(((Ack<?>) acks.get(1)).warnings()).isEmpty();

      lines.send(job, KEY, 3000);
      job.text(3000, "a" + " ".repeat(900) + "##");

      assertThat(job.metric("costlyRules")).isOne();
      assertThat(job.takeAlerts()).extracting(Alert::id).containsExactly("costly");
    }
  }

  @ParameterizedTest
  @EnumSource
  void limitSuspendsItForOneKeyUntilItIsSentAgain(Backend backend) throws Exception {
    String matching = "a" + " ".repeat(900) + "##";
    try (Subtasks job = new Subtasks(backend, settings.maxRuleWork(50))) {
      job.watch(0, "costly", COSTLY);
      job.send(Command.watch("other", 0, "costly", COSTLY));
      job.take();
      lines.send(job, KEY, 400);
      job.restart(2);
      lines.send(job, KEY, 400);
      assertThat(job.take())
          .singleElement()
          .extracting("reason")
          .asString()
          .contains("suspended", "lookback.limits.rule-work");

      job.restart(1);
      job.text(1000, matching);
      job.send(TextRecord.of("other", 1000, matching));
      assertThat(job.takeAlerts()).extracting(Alert::key).containsExactly("other");

      job.watch(1001, "costly", COSTLY.withoutLookback());
      job.text(1002, matching);
      assertThat(job.takeAlerts()).extracting(Alert::key).containsExactly(KEY);
    }
  }
}
