package dev.lookback.jobs.kafka.failure;

import dev.lookback.jobs.input.BadInputException;
import java.security.UnrecoverableKeyException;
import java.util.Arrays;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.common.security.JaasContext;
import org.jspecify.annotations.Nullable;

/**
 * Explains the failures of Kafka's clients, and ends the job on those that no restart can cure.
 * Flink would otherwise restart the job for ever, and report it as running in between.
 */
public final class KafkaFailures {
  private KafkaFailures() {}

  /** Returns one line that names the cause, and shows no secret. */
  public static String describe(Throwable failure) {
    return Objects.requireNonNullElseGet(
        lastingCause(failure, true),
        () -> String.valueOf(ExceptionUtils.getRootCause(failure).getMessage()));
  }

  /**
   * Ends the job if no restart can cure a failure of a client that has worked before. Otherwise it
   * returns, and the caller must pass the failure on.
   */
  public static void endJobIfIncurable(Throwable failure, String topic) {
    endJobIfIncurable(failure, topic, false);
  }

  /**
   * As {@link #endJobIfIncurable(Throwable, String)}. If the client {@code isNew}, a refused login
   * ends the job too. For an older client it does not, because a restart reads key stores and token
   * files again, and they may have been rotated.
   */
  public static void endJobIfIncurable(Throwable failure, String topic, boolean isNew) {
    String cause = lastingCause(failure, isNew);
    if (cause != null) {
      SuppressRestartsException end =
          new SuppressRestartsException(
              new BadInputException(
                  "the job ends, because no restart can cure this. Topic %s: %s"
                      .formatted(topic, cause)));
      if (!isFromJaasParser(failure)) {
        end.addSuppressed(failure);
      }
      throw end;
    }
  }

  /** Describes the cause of a failure that would come again, or returns null if it may pass. */
  private static @Nullable String lastingCause(Throwable failure, boolean clientIsNew) {
    if (isFromJaasParser(failure)) {
      return "the Kafka property sasl.jaas.config is missing or not usable; its form is"
          + " LOGIN_MODULE required username=\"...\" password=\"...\";";
    }
    for (Throwable cause : ExceptionUtils.getThrowableList(failure)) {
      String message = String.valueOf(cause.getMessage());
      if (cause instanceof NoClassDefFoundError || cause instanceof ClassNotFoundException) {
        return "the Kafka client cannot load a class that its settings need (%s); add its library to the class path"
            .formatted(message.replace('/', '.'));
      } else if (cause instanceof AuthorizationException) {
        return "access is denied; check the ACLs. " + message;
      } else if (cause instanceof AuthenticationException) {
        return clientIsNew ? message : null;
      } else if (cause instanceof TimeoutException
          && cause.getCause() instanceof UnknownTopicOrPartitionException) {
        // Without the timeout, one broker may just not have heard of a new topic yet.
        return "there is no such topic; create it, or start the job with --create-topics";
      } else if (cause instanceof RecordTooLargeException
          || cause instanceof RecordBatchTooLargeException) {
        return "a message is too large; max.request.size and the topic's max.message.bytes must allow 1 MB. "
            + message;
      } else if (cause instanceof UnrecoverableKeyException) {
        return "a key store or its key cannot be opened; check the ssl.* passwords. " + message;
      } else if (isRefusal(cause, message)) {
        return message;
      }
    }
    return null;
  }

  /** Returns whether a broker or a client refuses a message or a setting as such. */
  private static boolean isRefusal(Throwable cause, String message) {
    return cause instanceof InvalidRecordException
        || cause instanceof InvalidTimestampException
        || cause instanceof UnsupportedVersionException
        || cause instanceof InvalidConfigurationException
        // A name that does not resolve is reported as a bad setting, but DNS may be down.
        || (cause instanceof ConfigException && !message.contains("No resolvable bootstrap"))
        // The producer reports these two without an exception class of their own.
        || (cause instanceof KafkaException
            && (message.contains(Errors.INVALID_TRANSACTION_TIMEOUT.message())
                || message.startsWith("Failed to load SSL keystore")));
  }

  /**
   * Returns whether Kafka's JAAS parser threw the exception. Its message must not be shown, because
   * it quotes the word at which parsing stopped, which may be part of a password.
   */
  private static boolean isFromJaasParser(Throwable failure) {
    return Arrays.stream(ExceptionUtils.getRootCause(failure).getStackTrace())
        .anyMatch(frame -> frame.getClassName().equals(JaasContext.class.getName()));
  }
}
