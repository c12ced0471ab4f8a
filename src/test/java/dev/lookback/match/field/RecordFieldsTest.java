package dev.lookback.match.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordFieldsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {"a":"x","a":"y"}                    | a     | x
      {"a":null,"a":1.50}                  | a     | 1.50
      {"a":{"b":true},"a.b":2}             | a.b   | true
      {"a":{"c":1},"a.b":2}                | a.b   | 2
      {"a.b":{"c.d":-0}}                   | a.b.c.d | -0
      {"a":{"b": [1, {}] }}                | a     | {"b": [1, {}] }
      {"a":[{"b":1}]}                      | a.b   |
      {"\\u0061":"\\u003c\\"\\\\\\/"}      | a     | <"\\/
      {"a":"\\ud83d\\ude00é"}              | a     | 😀é
      {"A":1}                              | a     |
      {"m":"x a=1 y"}                      | a     |
      {"m":"x a=1 y"} {}                   | a     | 1
      {"m": a=1 }                          | a     | 1
      {"a":NaN}                            | a     |
      {"a":01}                             | a     |
      x?a=1 a=2 a=3                        | a     | 2
      m="x a=1" a="p \\"q\\" \\\\ \\n"     | a     | p "q" \\ \\n
      m="x"a=1                             | a     |
      a="open b=2                          | a     | "open
      a= b=2                               | a     | ``
      _a.b-c=1=2                           | _a.b-c | 1=2
      1a=1                                 | 1a    |
      """)
  void findsTheFirstValue(String record, String name, String value) {
    assertThat(fields(record).get(name)).isEqualTo(value);
    assertThat(fields(" \t" + record + "\r\n").get(name)).isEqualTo(value);
  }

  @Test
  void recordsThatAreNotWhatTheySeemStopNothing() {
    String digits = "1".repeat(1_000_000);
    assertThat(fields("{\"a\":".repeat(1000) + "1" + "}".repeat(999) + ",\"b\":2}").get("b"))
        .isEqualTo("2");
    assertThat(fields("{\"a\":".repeat(500) + "1" + "}".repeat(500)).get("a" + ".a".repeat(499)))
        .isEqualTo("1");
    assertThat(fields("{\"a\":" + "[".repeat(1_000_000) + " b=2 }").get("b")).isEqualTo("2");
    assertThat(fields("{\"" + digits + "\":1,\"a\":" + digits + "}").get("a")).isEqualTo(digits);
    assertThat(fields("a=\"" + "\\\" ".repeat(300_000) + "b=2").get("b")).isEqualTo("2");
    assertThat(Decimal.parse(digits + "e" + digits)).isGreaterThan(Decimal.parse("9e999999"));
    assertThat(Decimal.parse(digits + ".0")).isLessThan(Decimal.parse(digits + ".01"));
  }

  @Test
  void bytesThatAreNotUtf8KeepValuesApart() {
    byte[] one = "{\"a\":\"ÿ\"}".getBytes(ISO_8859_1);
    byte[] other = "{\"a\":\"þ\"}".getBytes(ISO_8859_1);
    assertThat(new RecordFields(one, 0, one.length).get("a"))
        .isNotNull()
        .isNotEqualTo(new RecordFields(other, 0, other.length).get("a"));
  }

  @Test
  void numbersCompareAsBigDecimalsDo() {
    Random random = new Random(1);
    String previous = "0";
    for (int i = 0; i < 30_000; i++) {
      String text =
          random
              .ints(1 + random.nextInt(6), 0, 12)
              .mapToObj(at -> "00011299-.eE".substring(at, at + 1))
              .collect(Collectors.joining());
      boolean isNumber = text.matches("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");
      assertThat(Decimal.parse(text) != null).as(text).isEqualTo(isNumber);
      if (isNumber) {
        assertThat(Integer.signum(Decimal.parse(text).compareTo(Decimal.parse(previous))))
            .as("%s against %s", text, previous)
            .isEqualTo(new BigDecimal(text).compareTo(new BigDecimal(previous)));
        previous = text;
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "10.9.9.9/8, 10.0.0.1, true",
    "10.0.0.0/25, 10.0.0.128, false",
    "0.0.0.0/0, 255.1.1.1, true",
    "10.0.0.1, 10.0.0.1, true",
    "0.0.0.0/0, ::1, false",
    "::/0, 10.0.0.1, false",
    "2001:db8::/32, 2001:DB8:0:0:0:0:0:2, true",
    "2001:db8::/127, 2001:db8::2, false",
    "::ffff:0:0/96, ::ffff:10.0.0.1, true",
    "fe80::/10, fe80::1%eth0, true"
  })
  void networksHoldTheirAddresses(String network, String address, boolean holds) {
    assertThat(IpNetwork.parse(network).contains(IpNetwork.parseAddress(address))).isEqualTo(holds);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "localhost",
        "10.0.0",
        "10.0.0.1.2",
        "10.0.0.256",
        "010.0.0.1",
        "10.0.0.1:22",
        "10.0.0.0/33",
        "10.0.0.0/",
        "1::2::3",
        ":::",
        "1:2:3:4:5:6:7",
        "1:2:3:4::5:6:7:8",
        "::12345",
        "1.2.3.4::"
      })
  void otherTextIsNoNetwork(String text) {
    assertThat(IpNetwork.parse(text)).isNull();
  }

  private static RecordFields fields(String record) {
    byte[] bytes = record.getBytes(UTF_8);
    return new RecordFields(bytes, 0, bytes.length);
  }
}
