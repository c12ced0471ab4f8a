package dev.lookback.jobs.kafka.sink;

import dev.lookback.state.codec.StateFormat;
import java.io.IOException;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.types.StringValue;

/**
 * A transaction that waits for its commit, with a description of its results. Checkpoints hold
 * both, so that the job can say what is at stake if the commit fails.
 */
final class DescribedTransaction extends KafkaCommittable {
  private final String results;

  DescribedTransaction(KafkaCommittable transaction, String results) {
    super(
        transaction.getProducerId(),
        transaction.getEpoch(),
        transaction.getTransactionalId(),
        transaction.getProducer().orElse(null));
    this.results = results;
  }

  /** Describes a transaction's results. Savepoints of earlier releases hold no description. */
  static String resultsOf(KafkaCommittable transaction) {
    return transaction instanceof DescribedTransaction described
        ? described.results
        : "the results between the restored snapshot and the checkpoint before it";
  }

  /** Writes the description and then the connector's bytes. It also reads the connector's alone. */
  record Serializer(SimpleVersionedSerializer<KafkaCommittable> connector)
      implements SimpleVersionedSerializer<KafkaCommittable> {
    /** It is far above the connector's versions, so that the two cannot be confused. */
    private static final int VERSION = 101;

    @Override
    public int getVersion() {
      return VERSION;
    }

    @Override
    public byte[] serialize(KafkaCommittable transaction) throws IOException {
      DataOutputSerializer out = new DataOutputSerializer(256);
      StringValue.writeString(resultsOf(transaction), out);
      SimpleVersionedSerialization.writeVersionAndSerialize(connector, transaction, out);
      return out.getCopyOfBuffer();
    }

    @Override
    public KafkaCommittable deserialize(int version, byte[] bytes) throws IOException {
      StateFormat.checkNotTooNew("a transaction", version, VERSION);
      if (version < VERSION) {
        return connector.deserialize(version, bytes);
      }
      DataInputDeserializer in = new DataInputDeserializer(bytes);
      String results = StringValue.readString(in);
      return new DescribedTransaction(
          SimpleVersionedSerialization.readVersionAndDeSerialize(connector, in), results);
    }
  }
}
