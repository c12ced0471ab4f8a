package dev.lookback.match;

/** A command cannot be carried out and has had no effect. The message is the user's reason. */
public final class RejectedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Takes a reason that names the cause and the field or limit. */
  public RejectedException(String reason) {
    super(reason, null, false, false);
  }
}
