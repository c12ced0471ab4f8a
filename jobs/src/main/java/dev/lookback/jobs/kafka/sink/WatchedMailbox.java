package dev.lookback.jobs.kafka.sink;

import dev.lookback.jobs.kafka.failure.KafkaFailures;
import java.lang.reflect.Proxy;
import org.apache.flink.api.common.operators.MailboxExecutor;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.util.function.ThrowingRunnable;

/**
 * A task's mailbox that ends the job if a mail fails beyond cure. The connector reports a message
 * that the broker has refused by a mail, which does not pass through {@link ResultWriter}.
 */
record WatchedMailbox(MailboxExecutor mailbox, String topic) implements MailboxExecutor {
  /** Returns a context that differs from the given one only in its mailbox. */
  static WriterInitContext in(WriterInitContext context, String topic) {
    MailboxExecutor watched = new WatchedMailbox(context.getMailboxExecutor(), topic);
    return (WriterInitContext)
        Proxy.newProxyInstance(
            WatchedMailbox.class.getClassLoader(),
            new Class<?>[] {WriterInitContext.class},
            (proxy, method, args) ->
                method.getName().equals("getMailboxExecutor")
                    ? watched
                    : method.invoke(context, args));
  }

  @Override
  public void execute(
      MailOptions options,
      ThrowingRunnable<? extends Exception> mail,
      String description,
      Object... args) {
    mailbox.execute(
        options,
        () -> {
          try {
            mail.run();
          } catch (Exception e) {
            KafkaFailures.endJobIfIncurable(e, topic);
            throw e;
          }
        },
        description,
        args);
  }

  @Override
  public void yield() throws InterruptedException {
    mailbox.yield();
  }

  @Override
  public boolean tryYield() {
    return mailbox.tryYield();
  }

  @Override
  public boolean shouldInterrupt() {
    return mailbox.shouldInterrupt();
  }
}
