package dev.lookback.jobs.serve.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.LookbackOptions;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.jobs.config.CommandCheck;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.Event;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.serve.access.Grant;
import dev.lookback.jobs.serve.job.Exchange;
import dev.lookback.jobs.serve.job.JobCommand;
import dev.lookback.jobs.serve.job.ServeOptions;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** {@code POST /api/commands}: checks one command, passes it on, and sends its whole reply. */
final class CommandRoute {
  static final String JSON_LINES = "application/x-ndjson";

  private final Backend backend;
  private final EventReader reader;
  private final CommandCheck check;

  CommandRoute(Backend backend) {
    this.backend = backend;
    reader = JobOptions.eventReader(backend.config());
    check = new CommandCheck(backend.config());
  }

  void handle(Call call, Grant grant) throws IOException, InterruptedException {
    byte[] body =
        call.body(LookbackOptions.MAX_COMMAND, backend.config().get(LookbackOptions.MAX_COMMAND));
    Exchange.Outcome outcome = execute(body, grant);
    call.sendLines(
        outcome.isRejected() ? HttpStatus.BAD_REQUEST_400 : HttpStatus.OK_200,
        outcome.isRejected() ? Call.JSON : JSON_LINES,
        outcome.lines());
  }

  private Exchange.Outcome execute(byte[] body, Grant grant) throws InterruptedException {
    ObjectNode json = reader.parse(body);
    if (!json.hasNonNull("op")) {
      throw new BadInputException("a command needs \"op\"; text belongs in POST /api/text");
    }
    if (!json.hasNonNull("id") && !json.path("op").asText().matches("watch|unwatch")) {
      json.put("id", UUID.randomUUID().toString());
    }
    Event event = reader.read(json, body, 0, Call.SOURCE);
    JobCommand command;
    Origin origin;
    if (event instanceof Event.OfCommand read) {
      command = new JobCommand(read.command().key(), read.command().id(), read.command().request());
      origin = read.command().origin();
    } else if (event instanceof Event.OfAllKeys read) {
      command = new JobCommand(null, read.command().id(), read.command().request());
      origin = read.command().origin();
    } else {
      return rejected(((Event.Rejected) event).rejection());
    }
    grant.check(command);
    try {
      validate(command.request());
    } catch (BadInputException e) {
      return rejected(
          new Rejection<>(command.key(), command.id(), String.valueOf(e.getMessage()), origin));
    }
    if (json.hasNonNull("ts")) {
      origin =
          new Origin(
              origin.source(),
              origin.input(),
              Stream.concat(
                      origin.warnings().stream(),
                      Stream.of(
                          "ts: is ignored, because a command takes effect when it arrives; a query's range is \"since\" and \"until\""))
                  .toList());
    }
    return new Exchange(
            command, origin, backend.config().get(ServeOptions.MAX_REPLY), grant::reaches)
        .run(backend.job(), backend.router());
  }

  private void validate(@Nullable Request request) {
    if (request instanceof Query query && query.atEnd()) {
      throw new BadInputException("atEnd: the input of a running job never ends; leave it out");
    }
    if (request instanceof Rule) {
      // Compaction would keep a rule that the job rejects, and drop the good version before it.
      check.check(request);
    }
  }

  private static Exchange.Outcome rejected(Rejection<String> rejection) {
    return new Exchange.Outcome(List.of(JsonWriter.result(rejection)), true);
  }
}
