package dev.lookback;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.state.StreamKind;
import dev.lookback.state.StreamType;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;

/**
 * Flink type information for the operator's streams, to pass to {@code returns(...)} and to
 * sources. The serializers are versioned, and use Kryo only if the key's type does.
 */
public final class LookbackTypes {
  private LookbackTypes() {}

  /** Returns the type of the text stream. */
  public static <K> TypeInformation<TextRecord<K>> textRecords(TypeInformation<K> keyType) {
    return new StreamType<>(StreamKind.TEXT_RECORDS, keyType);
  }

  /** Returns the type of the command stream. */
  public static <K> TypeInformation<Command<K>> commands(TypeInformation<K> keyType) {
    return new StreamType<>(StreamKind.COMMANDS, keyType);
  }

  /** Returns the type of the result stream. */
  public static <K> TypeInformation<Result<K>> results(TypeInformation<K> keyType) {
    return new StreamType<>(StreamKind.RESULTS, keyType);
  }

  /** Returns the type of the stream of commands for all keys. */
  public static TypeInformation<AllKeysCommand> allKeysCommands() {
    return new StreamType<>(StreamKind.ALL_KEYS_COMMANDS, Types.VOID);
  }

  /** Returns the type of the replies to those commands. */
  public static <K> TypeInformation<AllKeysReply<K>> allKeysReplies(TypeInformation<K> keyType) {
    return new StreamType<>(StreamKind.ALL_KEYS_REPLIES, keyType);
  }
}
