package dev.lookback.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.event.Filter;
import dev.lookback.jobs.input.BadInputException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FieldExpressionTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      status>=500        | status      | gte        | 500
      status >= 500      | status      | gte        | 500
      http.status<5      | http.status | lt         | 5
      a==b               | a           | equals     | b
      url=/?a=1&b>2      | url         | equals     | /?a=1&b>2
      msg=               | msg         | equals     | ''
      msg= a             | msg         | equals     | ' a'
      msg*=time          | msg         | contains   | time
      path^=/api         | path        | startsWith | /api
      path$=.php         | path        | endsWith   | .php
      user~^a.=          | user        | regex      | ^a.=
      user=~^a           | user        | regex      | ^a
      ip@=10.0.0.0/8     | ip          | cidr       | 10.0.0.0/8
      @timestamp         | @timestamp  | exists     | true
      !trace_id          | trace_id    | exists     | false
      """)
  void eachSignIsATest(String text, String field, String operator, String value) {
    assertThat(FieldExpression.parse(text))
        .isEqualTo(new Filter(operator, field, List.of(value), List.of()));
  }

  @Test
  void anExclamationMarkTurnsATestRound() {
    assertThat(FieldExpression.parse("user!=root"))
        .isEqualTo(Filter.not(Filter.field("user").equalTo("root")));
    assertThat(FieldExpression.parse("path!^=/health"))
        .isEqualTo(Filter.not(Filter.field("path").startsWith("/health")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "!", ">=500", "status 500", "a!b"})
  void anythingElseIsRefused(String text) {
    assertThatThrownBy(() -> FieldExpression.parse(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--field");
  }
}
