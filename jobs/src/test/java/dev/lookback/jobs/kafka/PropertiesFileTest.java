package dev.lookback.jobs.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PropertiesFileTest {
  private final List<String> warnings = new ArrayList<>();

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          security.protocl=hunter2          | did you mean "security.protocol"?
          SECURITY_PROTOCOL=hunter2         | did you mean "security.protocol"?
          password="hunter2";               | ignores this line
          ssl.key.password="hunter2"        | quotes are part
          ssl.key.password=hunter2 # old    | what follows #
          ssl.keystore.location=C:\\hunter2 | write it twice
          ssl.key.password=hunter2\u200b    | invisible
          acks=hunter2                      | given twice
          """)
  void aLineThatKafkaWouldMisreadIsNamedWithoutItsValue(String line, String expected)
      throws IOException {
    read("acks=all\n# a comment \\\n" + line + "\n");

    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("file:3: warning: ", expected)
        .doesNotContain("hunter2");
  }

  @Test
  void aSoundFileIsReadAsJavaReadsItAndGetsNoWarning() throws IOException {
    String text =
        """
        sasl.jaas.config=a.Module required \\
          username="ada" \\
          password="a#b";
        ssl.truststore.location : C:\\\\certs\\\\a.jks
        my.plugin.option=1
        acks=all
        acks=all
        """;
    Properties expected = new Properties();
    expected.load(new StringReader(text));

    assertThat(read(text)).isEqualTo(expected);
    assertThat(warnings).isEmpty();
  }

  private Properties read(String text) throws IOException {
    return PropertiesFile.read(
        Files.writeString(folder.resolve("file"), text).toString(), warnings::add);
  }
}
