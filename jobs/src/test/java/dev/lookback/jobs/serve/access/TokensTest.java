package dev.lookback.jobs.serve.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.jobs.CliRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TokensTest {
  @TempDir Path folder;

  @Test
  void thePrintedEntryAdmitsThePrintedToken() throws IOException {
    CliRun run =
        CliRun.of("token", "--name", "it's: #1", "--key", "007", "--key", "a, \"b\"", "--write");

    Tokens tokens = read("tokens:\n" + run.err().substring(run.err().indexOf("- {")));

    assertThat(tokens.grantOf(run.out().strip()))
        .isEqualTo(new Grant("it's: #1", Set.of("007", "a, \"b\""), false, true));
    assertThat(run.err()).doesNotContain(run.out().strip());
    assertThat(CliRun.of("token").out()).hasSize(47).isNotEqualTo(run.out());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {name: a, sha256: lb_secret, keys: [a]}          | 64 hexadecimal
          {name: a, lb_secret, keys: [a]}                  | unknown field
          {name: a, sha256: HASH, keys: [a], wirte: true}  | did you mean
          {name: a, sha256: HASH, keys: [a], write: maybe} | true or false
          {name: a, sha256: HASH}                          | either
          {name: a, sha256: HASH, keys: a, allKeys: true}  | either
          {name: a, sha256: HASH, keys: ["a "]}            | white space
          {sha256: HASH, keys: [a]}                        | "name" is missing
          {name: first, sha256: HASH, keys: [a]}           | same name
          lb_secret                                        | "name" is missing
          {name: a, sha256: e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855} | empty token
          """)
  void aWrongEntryIsRefusedAtItsLineWithoutQuotingASecret(String entry, String reason) {
    String first = "tokens:\n- {name: first, sha256: " + "1".repeat(64) + ", allKeys: true}\n";

    assertThatThrownBy(() -> read(first + "- " + entry.replace("HASH", "2".repeat(64))))
        .hasMessageContainingAll("tokens.yaml:3: ", reason)
        .hasMessageNotContaining("lb_secret");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "# nobody\n", "---\n", "tokens:\n", "tokens: []\n"})
  void aFileWithoutEntriesRevokesTheLastTokenAndStartsNoServer(String yaml) throws IOException {
    Path path = folder.resolve("tokens.yaml");
    String header = "Bearer " + CliRun.of("token", "--all-keys", "--tokens", path).out().strip();
    List<String> messages = new ArrayList<>();
    TokenFile file = new TokenFile(path.toString(), messages::add);
    assertThat(file.authenticate(header).allKeys()).isTrue();

    Files.writeString(path, yaml);

    assertThatThrownBy(() -> file.authenticate(header)).hasMessageContaining("does not know");
    assertThat(messages).singleElement().asString().endsWith("it has no token");
    assertThatThrownBy(() -> new TokenFile(path.toString(), messages::add))
        .hasMessageContaining("it has no token");
  }

  private Tokens read(String yaml) throws IOException {
    return new Tokens(Files.writeString(folder.resolve("tokens.yaml"), yaml).toString());
  }
}
