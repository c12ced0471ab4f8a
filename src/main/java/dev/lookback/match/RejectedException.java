package dev.lookback.match;

/**
 * Thrown when a command cannot be carried out; the command has then had no effect. The message
 * becomes the reason in the rejection that the user sees.
 */
public final class RejectedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Takes a reason that names the cause and the field or limit. */
  public RejectedException(String reason) {
    super(reason, null, false, false);
  }
}
