package dev.lookback.jobs.alerts;

import dev.lookback.event.Alert;
import dev.lookback.jobs.json.JsonWriter;
import java.io.IOException;
import java.util.function.UnaryOperator;

/** Posts each alert's JSON, with a readable {@code text}. */
record WebhookReceiver(Endpoint endpoint) implements Receiver {
  WebhookReceiver(String url) {
    this(new Endpoint("webhook", url, UnaryOperator.identity()));
  }

  @Override
  public void send(Alert<String> alert) throws IOException, InterruptedException, RefusedException {
    endpoint.post(JsonWriter.alertWithText(alert, AlertText.forChat(alert)));
  }
}
