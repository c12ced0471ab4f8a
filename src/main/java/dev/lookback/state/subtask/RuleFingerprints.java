package dev.lookback.state.subtask;

import dev.lookback.event.Filter;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import dev.lookback.state.codec.Digests;
import dev.lookback.state.codec.Varints;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.types.StringValue;
import org.apache.flink.util.function.ThrowingConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Computes the hashes by which a restored job recognises its shared rules. Savepoints hold them, so
 * the fingerprint of a rule must be the same in every release. A rule whose fingerprint changed
 * would count as new: it would lose its progress and repeat its look-back alert.
 *
 * <p>This class therefore writes the hashed bytes itself and does not use the state's codecs, which
 * may change. When {@link Rule} or {@link Match} gains a component, append its name and its value
 * after all that is written here, and only if the value is not the default.
 */
final class RuleFingerprints {
  private RuleFingerprints() {}

  static long ofRule(String id, Rule rule) {
    return fingerprint(
        out -> {
          Varints.write(1, out);
          StringValue.writeString(id, out);
          writeMatch(rule.match(), out);
          out.writeInt(rule.threshold());
          writeDuration(rule.within(), out);
          writeDuration(rule.cooldown(), out);
          writeDuration(rule.absentFor(), out);
          out.writeBoolean(rule.lookback());
          Varints.write(rule.labels().size(), out);
          for (Map.Entry<String, String> label : rule.labels().entrySet()) {
            StringValue.writeString(label.getKey(), out);
            StringValue.writeString(label.getValue(), out);
          }
          if (rule.match().filter() != null) {
            StringValue.writeString("filter", out);
            writeFilter(rule.match().filter(), out);
          }
          if (!rule.groupBy().isEmpty()) {
            StringValue.writeString("groupBy", out);
            writeStrings(rule.groupBy(), out);
          }
          if (rule.distinct() != null) {
            StringValue.writeString("distinct", out);
            StringValue.writeString(rule.distinct(), out);
          }
          if (rule.description() != null) {
            StringValue.writeString("description", out);
            StringValue.writeString(rule.description(), out);
          }
        });
  }

  /**
   * Returns the fingerprint of a set of rules, given those of its rules in the order of their ids.
   */
  static long ofSet(List<Long> rules) {
    return fingerprint(
        out -> {
          Varints.write(rules.size(), out);
          for (long rule : rules) {
            Varints.write(rule, out);
          }
        });
  }

  private static void writeMatch(Match match, DataOutput out) throws IOException {
    for (List<Literal> literals : List.of(match.patterns(), match.all(), match.none())) {
      Varints.write(literals.size(), out);
      for (Literal literal : literals) {
        Varints.write(literal.length(), out);
        out.write(literal.bytes());
      }
    }
    out.writeBoolean(match.regex() != null);
    if (match.regex() != null) {
      StringValue.writeString(match.regex(), out);
    }
    out.writeBoolean(match.ignoreCase());
  }

  private static void writeFilter(Filter filter, DataOutput out) throws IOException {
    writeStrings(List.of(filter.operator(), Objects.toString(filter.field(), "")), out);
    writeStrings(filter.values(), out);
    Varints.write(filter.parts().size(), out);
    for (Filter part : filter.parts()) {
      writeFilter(part, out);
    }
  }

  private static void writeStrings(List<String> texts, DataOutput out) throws IOException {
    Varints.write(texts.size(), out);
    for (String text : texts) {
      StringValue.writeString(text, out);
    }
  }

  private static void writeDuration(@Nullable Duration duration, DataOutput out)
      throws IOException {
    out.writeBoolean(duration != null);
    if (duration != null) {
      Varints.write(duration.toSeconds(), out);
      Varints.write(duration.toNanosPart(), out);
    }
  }

  private static long fingerprint(ThrowingConsumer<DataOutputView, IOException> content) {
    return ByteBuffer.wrap(Digests.of(content)).getLong();
  }
}
