package dev.lookback.jobs.kafka;

import dev.lookback.LookbackTypes;
import dev.lookback.event.Result;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * Splits the output of a source: decoded events go to the main output, and rejections to the side
 * output {@link #REJECTED}.
 */
final class RejectionSplitter<T> extends ProcessFunction<Either<Result<String>, T>, T> {
  static final OutputTag<Result<String>> REJECTED =
      new OutputTag<>("rejected", LookbackTypes.results(Types.STRING));

  private static final long serialVersionUID = 1L;

  @Override
  public void processElement(Either<Result<String>, T> decoded, Context context, Collector<T> out) {
    if (decoded.isLeft()) {
      context.output(REJECTED, decoded.left());
    } else {
      out.collect(decoded.right());
    }
  }
}
