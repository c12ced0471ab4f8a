# Settings of the Kafka job and its clients: pass this file with --config.
# Commented lines show defaults or examples; docs/settings.md describes every key.

lookback.kafka.bootstrap-servers: 127.0.0.1:9092

# How much of each tenant's latest text can be searched.
lookback.window: 16mb

# adaptive builds the tree of a segment of text only once queries have spent as much on scanning the
# segment as the build costs. Text that nobody searches then costs almost nothing.
lookback.index.policy: adaptive

# Suspends a rule that needs more work than this for each byte of a tenant's text, so that it cannot
# slow the other tenants down. A unit is about a nanosecond.
lookback.limits.rule-work: 200

# arrival answers at once. event-time gives the same results on every run, and delays each of
# them by about lookback.max-out-of-orderness.
#lookback.order: arrival
#lookback.max-out-of-orderness: 5s

#lookback.kafka.topics.text: lookback-text
#lookback.kafka.topics.commands: lookback-commands
#lookback.kafka.topics.results: lookback-results
#lookback.kafka.topics.rejected: lookback-rejected

# Where a job without state begins to read text: earliest, latest, committed, or an instant such
# as 2026-01-31T00:00:00Z. Commands are always read from the beginning.
#lookback.kafka.starting-offsets: earliest

# exactly-once, at-least-once or none.
#lookback.kafka.delivery-guarantee: exactly-once

# By default the Kafka key is the tenant and the value is the record. For Fluent Bit's JSON:
#lookback.kafka.text.format: json
#lookback.kafka.text.key-path: kubernetes.namespace_name
#lookback.kafka.text.text-path: log
#lookback.kafka.text.ts-path: "@timestamp"

# The unit of a time that is a whole number: seconds, milliseconds, microseconds or nanoseconds.
#lookback.kafka.text.ts-unit: milliseconds

# Any Kafka client property. Keep secrets in a properties file of their own.
#lookback.kafka.properties.security.protocol: SASL_SSL
#lookback.kafka.properties.sasl.mechanism: SCRAM-SHA-512
#lookback.kafka.properties-file: /etc/lookback/kafka.properties
