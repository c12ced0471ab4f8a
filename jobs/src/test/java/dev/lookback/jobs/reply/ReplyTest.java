package dev.lookback.jobs.reply;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReplyTest {
  private final Reply reply = new Reply(Command.query("acme", 0, "id", Query.of("x")), "c:0:7");

  @Test
  void anAnswerThatBeginsAgainReplacesItsEarlierParts() {
    List<Result<String>> whole = List.of(part(9, 1, true), part(9, 2, true), part(9, 3, false));
    assertThat(reply.add(whole.get(0))).isFalse();
    assertThat(reply.add(whole.get(1))).isFalse();
    assertThat(whole.stream().map(reply::add)).containsExactly(false, false, true);
    assertThat(reply.parts()).isEqualTo(whole);
  }

  @Test
  void partsOfDifferentWindowsAreNotJoined() {
    reply.add(part(9, 1, true));
    assertThat(reply.add(part(20, 15, false))).isTrue();
    assertThat(reply.parts()).containsExactly(part(20, 15, false));
  }

  @Test
  void aRuleWithTheQuerysIdIsNoReply() {
    assertThat(reply.add(new Ack<>("acme", "id"))).isFalse();
    assertThat(reply.add(alert(true))).isFalse();
    assertThat(reply.parts()).isEmpty();
  }

  @Test
  void onlyTheRejectionOfThisMessageIsAReply() {
    assertThat(reply.add(new Rejection<>("acme", "id", "old", new Origin("c:0:6", "")))).isFalse();
    assertThat(reply.add(new Rejection<>(null, null, "new", new Origin("c:0:7", "")))).isTrue();
  }

  @Test
  void aWatchGetsItsLookBackAlertButNoLiveOne() {
    Reply watch = new Reply(Command.watch("acme", 0, "id", Rule.of("x")), "c:0:7");
    assertThat(
            List.of(alert(false), alert(true), new Ack<>("globex", "id"), new Ack<>("acme", "id"))
                .stream()
                .map(watch::add))
        .containsExactly(false, false, false, true);
    assertThat(watch.parts()).containsExactly(alert(true), new Ack<>("acme", "id"));
  }

  @Test
  void alertsThatAreSentAgainCountOnceAndDropNoEarlierOne() {
    Reply watch = new Reply(Command.watch("acme", 0, "id", Rule.of("x")), "c:0:7");
    for (String ip : List.of("a", "b", "b", "c")) {
      watch.add(
          new Alert<>("acme", "id", ip, 0, 1, true, null, Map.of(), List.of(), Map.of("ip", ip)));
    }
    watch.add(new Ack<>("acme", "id"));
    assertThat(watch.parts())
        .filteredOn(Alert.class::isInstance)
        .extracting("alertId")
        .containsExactly("a", "b", "c");
  }

  private static Result<String> part(long windowEnd, long offset, boolean more) {
    return new Answer<>(
        "acme",
        "id",
        0,
        windowEnd,
        0L,
        3,
        false,
        more,
        List.of(new Hit(offset, 1, 0, 1, "x", null, null)));
  }

  private static Result<String> alert(boolean lookback) {
    return new Alert<>("acme", "id", "a", 0, 1, lookback, null, Map.of(), List.of());
  }
}
