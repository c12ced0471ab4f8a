package dev.lookback.jobs.kafka.source;

import dev.lookback.state.codec.StateFormat;
import java.io.IOException;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.kafka.common.Uuid;

/**
 * A partition's saved offset, with the id of the topic that it was saved for. A topic that is made
 * again, or on other brokers, has the same name but another id.
 */
final class IdentifiedSplit extends KafkaPartitionSplit {
  private final Uuid topicId;

  IdentifiedSplit(KafkaPartitionSplit split, Uuid topicId) {
    super(split.getTopicPartition(), split.getStartingOffset());
    this.topicId = topicId;
  }

  /** Returns {@link Uuid#ZERO_UUID} for a new split, and for one that an earlier release saved. */
  static Uuid topicIdOf(KafkaPartitionSplit split) {
    return split instanceof IdentifiedSplit identified ? identified.topicId : Uuid.ZERO_UUID;
  }

  /** Writes the connector's bytes and then the topic's id. It also reads the connector's alone. */
  record Serializer(SimpleVersionedSerializer<KafkaPartitionSplit> connector)
      implements SimpleVersionedSerializer<KafkaPartitionSplit> {
    /** The connector counts its own versions from 0, and will not reach this one. */
    private static final int WITH_TOPIC_ID = 101;

    @Override
    public int getVersion() {
      return WITH_TOPIC_ID;
    }

    @Override
    public byte[] serialize(KafkaPartitionSplit split) throws IOException {
      DataOutputSerializer out = new DataOutputSerializer(128);
      SimpleVersionedSerialization.writeVersionAndSerialize(connector, split, out);
      out.writeUTF(topicIdOf(split).toString());
      return out.getCopyOfBuffer();
    }

    @Override
    public KafkaPartitionSplit deserialize(int version, byte[] bytes) throws IOException {
      StateFormat.checkNotTooNew("a partition's offset", version, WITH_TOPIC_ID);
      if (version < WITH_TOPIC_ID) {
        return connector.deserialize(version, bytes);
      }
      DataInputDeserializer in = new DataInputDeserializer(bytes);
      return new IdentifiedSplit(
          SimpleVersionedSerialization.readVersionAndDeSerialize(connector, in),
          Uuid.fromString(in.readUTF()));
    }
  }
}
