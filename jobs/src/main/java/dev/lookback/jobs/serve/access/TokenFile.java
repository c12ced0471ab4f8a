package dev.lookback.jobs.serve.access;

import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.serve.job.Refusal;
import java.io.File;
import java.util.List;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * A file of tokens that is read again when it changes, so that no restart is needed to revoke one.
 */
public final class TokenFile {
  private final String name;
  private final Consumer<String> messages;
  private Tokens tokens;
  private List<Long> version;

  /** Reads the file, and throws a {@link BadInputException} if it is wrong or has no token. */
  public TokenFile(String name, Consumer<String> messages) {
    this.name = name;
    this.messages = messages;
    version = version();
    tokens = new Tokens(name);
    if (tokens.isEmpty()) {
      throw new BadInputException("it has no token; \"lookback token --tokens FILE\" adds one")
          .at(name);
    }
  }

  /** Returns the grant for the value of an Authorization header, or throws a {@link Refusal}. */
  public Grant authenticate(@Nullable String authorization) {
    String scheme = "Bearer ";
    if (authorization == null
        || !authorization.regionMatches(true, 0, scheme, 0, scheme.length())) {
      throw new Refusal(
          HttpStatus.UNAUTHORIZED_401,
          "this server needs the header \"Authorization: Bearer TOKEN\"");
    }
    Grant grant = current().grantOf(authorization.substring(scheme.length()).strip());
    if (grant == null) {
      throw new Refusal(HttpStatus.UNAUTHORIZED_401, "this server does not know the token");
    }
    return grant;
  }

  private synchronized Tokens current() {
    List<Long> now = version();
    if (!now.equals(version)) {
      version = now;
      try {
        // A file that is empty now is no fault: that is how the last token is revoked.
        tokens = new Tokens(name);
        messages.accept(name + ": read again" + (tokens.isEmpty() ? "; it has no token" : ""));
      } catch (BadInputException e) {
        messages.accept(e.getMessage() + "; the tokens from before stay in force");
      }
    }
    return tokens;
  }

  /** A pipe can be read only once, so it counts as never changing. */
  private List<Long> version() {
    File file = new File(name);
    return file.isFile() ? List.of(file.lastModified(), file.length()) : List.of();
  }
}
