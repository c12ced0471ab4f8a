package dev.lookback.jobs.kafka.sink;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.internal.CheckpointTransaction;
import org.apache.flink.connector.kafka.sink.internal.TransactionOwnership;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;

/**
 * Names one sink's transactions. The connector appends {@code -SUBTASK-NUMBER} to a prefix, and at
 * its start aborts every open transaction whose id begins with that prefix. So no sink's prefix may
 * begin with another's.
 *
 * <p>A prefix is therefore closed, as in {@code lookback-results:7:}. No topic's name has a colon,
 * and the number is the length of the name, which tells {@code a} and {@code b-c} from {@code a-b}
 * and {@code c}. Earlier releases used the open prefix, which ends with the topic's name.
 *
 * @param setting the value of {@code lookback.kafka.transactional-id-prefix}
 * @param topic the sink's topic
 */
record TransactionalIds(String setting, String topic) implements Serializable {
  private static final Pattern ID = Pattern.compile("(?<prefix>.*)-(?<subtask>\\d{1,9})-\\d+");

  String prefix() {
    return openPrefix() + ":" + topic.length() + ":";
  }

  /** Replaces an open prefix in restored state, so that the connector aborts nothing by it. */
  KafkaWriterState withClosedPrefix(KafkaWriterState state) {
    return state.getTransactionalIdPrefix().endsWith(":")
        ? state
        : new KafkaWriterState(
            prefix(),
            state.getOwnedSubtaskId(),
            state.getTotalNumberOfOwnedSubtasks(),
            state.getTransactionOwnership(),
            state.getPrecommittedTransactionalIds());
  }

  /**
   * Aborts the transactions that this sink left open under an open prefix. It follows the
   * connector's rules, but matches the whole id: each subtask aborts only the ids that it owns, and
   * leaves those that the restored checkpoint is about to commit.
   */
  void abortEarlierTransactions(Admin admin, TaskInfo task, Collection<KafkaWriterState> restored)
      throws ExecutionException, InterruptedException {
    Set<String> prefixes = new HashSet<>(Set.of(openPrefix()));
    Set<String> toCommit = new HashSet<>();
    for (KafkaWriterState state : restored) {
      prefixes.add(state.getTransactionalIdPrefix());
      state.getPrecommittedTransactionalIds().stream()
          .map(CheckpointTransaction::getTransactionalId)
          .forEach(toCommit::add);
    }
    prefixes.removeIf(prefix -> prefix.endsWith(":"));
    ListTransactionsOptions ongoing =
        new ListTransactionsOptions().filterStates(List.of(TransactionState.ONGOING));
    List<String> toAbort = new ArrayList<>();
    for (TransactionListing open : admin.listTransactions(ongoing).all().get()) {
      Matcher id = ID.matcher(open.transactionalId());
      if (id.matches()
          && prefixes.contains(id.group("prefix"))
          && !toCommit.contains(id.group())
          && owns(Integer.parseInt(id.group("subtask")), task, restored)) {
        toAbort.add(id.group());
      }
    }
    if (!toAbort.isEmpty()) {
      admin.fenceProducers(toAbort).all().get();
    }
  }

  private static boolean owns(int subtask, TaskInfo task, Collection<KafkaWriterState> restored) {
    TransactionOwnership ownership = TransactionOwnership.EXPLICIT_BY_WRITER_STATE;
    int index = task.getIndexOfThisSubtask();
    int parallelism = task.getNumberOfParallelSubtasks();
    int total = ownership.getTotalNumberOfOwnedSubtasks(index, parallelism, restored);
    return Arrays.stream(ownership.getOwnedSubtaskIds(index, parallelism, restored))
        .anyMatch(owned -> owned == subtask % total);
  }

  private String openPrefix() {
    return setting + "-" + topic;
  }
}
