/**
 * Internal: the command {@code alerts}, and the delivery of alerts to Alertmanager and to webhooks.
 * Not an API.
 */
@NullMarked
package dev.lookback.jobs.alerts;

import org.jspecify.annotations.NullMarked;
