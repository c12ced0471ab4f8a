package dev.lookback.jobs.kafka.sink;

import dev.lookback.jobs.kafka.failure.KafkaFailures;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.metrics.Counter;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits with the connector, and goes on if a transaction can no longer be committed. A restored
 * job commits its snapshot's transactions again, since it cannot know whether that was done. The
 * connector fails if the brokers have forgotten one, and would do so after every restart.
 */
final class ConfirmingCommitter implements Committer<KafkaCommittable> {
  private static final Logger LOG = LoggerFactory.getLogger(ConfirmingCommitter.class);

  private final Committer<KafkaCommittable> connector;
  private final Properties properties;
  private final String topic;
  private final Counter unconfirmed;

  ConfirmingCommitter(
      Committer<KafkaCommittable> connector,
      Properties properties,
      String topic,
      Counter unconfirmed) {
    this.connector = connector;
    this.properties = properties;
    this.topic = topic;
    this.unconfirmed = unconfirmed;
  }

  @Override
  public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
      throws IOException, InterruptedException {
    for (CommitRequest<KafkaCommittable> request : requests) {
      Attempt attempt = new Attempt(request);
      connector.commit(List.of(attempt));
      if (attempt.refusal != null) {
        confirmOrReport(request, attempt.refusal);
      }
    }
  }

  private void confirmOrReport(CommitRequest<KafkaCommittable> request, Throwable refusal)
      throws IOException, InterruptedException {
    KafkaCommittable transaction = request.getCommittable();
    String id = transaction.getTransactionalId();
    Admin admin = Admin.create(properties);
    try {
      TransactionDescription known = admin.describeTransactions(List.of(id)).description(id).get();
      if (showsCommit(known, transaction)) {
        request.signalAlreadyCommitted();
        return;
      }
      if (known.state() == TransactionState.ONGOING) {
        // The job used the id again after the snapshot. The writer has not aborted that later
        // transaction, because it took it for the snapshot's. Left open, it would block consumers.
        admin.fenceProducers(List.of(id)).all().get();
      }
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof TransactionalIdNotFoundException)) {
        KafkaFailures.endJobIfIncurable(e, topic);
        throw new IOException("Cannot learn what became of the transaction " + id, e);
      }
    } finally {
      admin.close(Duration.ZERO);
    }
    unconfirmed.inc();
    String results = DescribedTransaction.resultsOf(transaction);
    // Only a transaction that was not restored still has its producer.
    if (transaction.getProducer().isPresent() && request.getNumberOfRetries() == 0) {
      LOG.error(
          "Lost {} for {}, because their transaction {} timed out or was aborted before its commit. The job goes on. To have them written again, resume from an earlier savepoint.",
          results,
          topic,
          id);
    } else {
      LOG.warn(
          "Cannot confirm that {} were committed to {}, because Kafka no longer has their transaction {}. The job goes on, and does not write them again. They were committed unless the job failed just after that snapshot and its transaction then timed out or was aborted.",
          results,
          topic,
          id);
    }
    request.signalFailedWithKnownReason(refusal);
  }

  /** Returns whether the id's latest transaction is this one, and is committed. */
  private static boolean showsCommit(TransactionDescription known, KafkaCommittable transaction) {
    return (known.state() == TransactionState.COMPLETE_COMMIT
            || known.state() == TransactionState.PREPARE_COMMIT)
        && known.producerId() == transaction.getProducerId()
        // Since Kafka 4, a commit raises the epoch by one.
        && (known.producerEpoch() == transaction.getEpoch()
            || known.producerEpoch() == transaction.getEpoch() + 1);
  }

  @Override
  public void close() throws Exception {
    connector.close();
  }

  /** Passes the connector's verdict on to Flink, unless it is that the transaction is gone. */
  private final class Attempt implements CommitRequest<KafkaCommittable> {
    private final CommitRequest<KafkaCommittable> request;
    private @Nullable Throwable refusal;

    Attempt(CommitRequest<KafkaCommittable> request) {
      this.request = request;
    }

    @Override
    public void signalFailedWithKnownReason(Throwable reason) {
      refusal = reason;
    }

    @Override
    public void signalFailedWithUnknownReason(Throwable reason) {
      if (ExceptionUtils.indexOfType(reason, InvalidPidMappingException.class) >= 0
          || ExceptionUtils.indexOfType(reason, InvalidProducerEpochException.class) >= 0) {
        refusal = reason;
      } else {
        KafkaFailures.endJobIfIncurable(reason, topic);
        request.signalFailedWithUnknownReason(reason);
      }
    }

    @Override
    public KafkaCommittable getCommittable() {
      return request.getCommittable();
    }

    @Override
    public int getNumberOfRetries() {
      return request.getNumberOfRetries();
    }

    @Override
    public void retryLater() {
      request.retryLater();
    }

    @Override
    public void updateAndRetryLater(KafkaCommittable committable) {
      request.updateAndRetryLater(committable);
    }

    @Override
    public void signalAlreadyCommitted() {
      request.signalAlreadyCommitted();
    }

    @Override
    public String toString() {
      return getCommittable().toString();
    }
  }
}
