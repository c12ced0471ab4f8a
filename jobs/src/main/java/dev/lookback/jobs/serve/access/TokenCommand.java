package dev.lookback.jobs.serve.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.lookback.jobs.cli.Console;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.json.JsonWriter;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command {@code lookback token}, which makes a token and its entry for a file of tokens. */
@Command(
    name = "token",
    description = "Make a token for \"serve --tokens\".",
    footer =
        "%nThe token goes to standard output, and is kept nowhere. Its entry goes to standard error, or into --tokens.")
public final class TokenCommand implements Callable<Integer> {
  private static final int RANDOM_BYTES = 32;

  private final Console console;

  @Option(names = "--name", paramLabel = "NAME", description = "Who has the token.")
  private @Nullable String name;

  @Option(
      names = "--key",
      paramLabel = "TENANT",
      description = "A tenant that it reaches. May be repeated.")
  private List<String> keys = new ArrayList<>();

  @Option(names = "--all-keys", description = "It reaches every tenant.")
  private boolean allKeys;

  @Option(names = "--write", description = "It may change rules and send text.")
  private boolean write;

  @Option(names = "--tokens", paramLabel = "FILE", description = "Add the entry to this file.")
  private @Nullable String file;

  /** Takes the console to print to. */
  public TokenCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    if (allKeys ? !keys.isEmpty() : keys.isEmpty() && file != null) {
      throw new BadInputException("give either --key TENANT or --all-keys");
    }
    byte[] random = new byte[RANDOM_BYTES];
    new SecureRandom().nextBytes(random);
    String token = "lb_" + Base64.getUrlEncoder().withoutPadding().encodeToString(random);
    String digest = HexFormat.of().formatHex(Tokens.digest(token));
    String owner = name == null ? "token-" + digest.substring(0, 8) : name;
    String reach =
        allKeys
            ? "allKeys: true"
            : (keys.isEmpty() ? List.of("TENANT") : keys)
                .stream()
                    .map(key -> quoted(key, "--key"))
                    .collect(Collectors.joining(", ", "keys: [", "]"));
    String entry =
        "- {name: %s, sha256: %s, %s%s}"
            .formatted(quoted(owner, "--name"), digest, reach, write ? ", write: true" : "");
    if (file == null) {
      console.warn("put this under \"tokens:\" in the file for \"serve --tokens\": " + entry);
    } else {
      append(file, owner, entry);
      console.warn(file + ": added " + Suggestions.quote(owner));
    }
    console.println(token);
    return 0;
  }

  /** The entry is a YAML document of its own, which is right however the file is indented. */
  private static void append(String file, String owner, String entry) {
    boolean hasText = new File(file).length() > 0;
    if (hasText && new Tokens(file).hasName(owner)) {
      throw new BadInputException("there is already a token named " + Suggestions.quote(owner))
          .at(file);
    }
    try {
      Path path = Path.of(file);
      String before = hasText ? Files.readString(path) : "";
      String separator = !hasText ? "" : before.endsWith("\n") ? "---\n" : "\n---\n";
      Files.writeString(
          path,
          separator + "tokens:\n  " + entry + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new BadInputException(
              "cannot add to it as UTF-8: " + ExceptionUtils.getRootCauseMessage(e))
          .at(file);
    }
  }

  /** A JSON string is a YAML string too. */
  private static String quoted(String name, String flag) {
    return new String(JsonWriter.bytes(new TextNode(Tokens.name(new TextNode(name), flag))), UTF_8);
  }
}
