# Rules for every key. Try them with `lookback backtest --rules conf/rules.yaml LOG`, and deploy them
# with `-D lookback.rules.file=conf/rules.yaml`. They match plain lines, and lines inside JSON.
# A rule has the fields of a watch (docs/rules.md). A key's own rule with the same id overrides it.
# Put single quotes around a pattern that holds ": ", " #" or a backslash, or begins with punctuation.
# Otherwise YAML takes those characters as syntax.
rules:
  # Counts for each address. The sender chooses the user's name, so the regex takes the last address.
  - id: ssh-brute-force
    pattern: [Failed password for, Failed keyboard-interactive]
    regex: 'Failed \S+ for(?:.* from (?P<ip>[^\s"\\\]]*[.:][^\s"\\\]]+))?'
    groupBy: ip
    threshold: 5
    within: 1min
    cooldown: 10min
    labels: {severity: critical, category: security}

  # Syslog folds equal lines into one, "message repeated 5 times: [ ...]", which a threshold counts
  # once. Each rule named *-repeated fires when such a line and its original reach the threshold.
  - id: ssh-brute-force-repeated
    regex: 'message repeated (?P<times>\d+) times: \[ ?Failed (?:password|keyboard-interactive\S*) for(?:.* from (?P<ip>[^\s"\\\]]*[.:][^\s"\\\]]+))?'
    filter: {field: times, gte: 4}
    groupBy: ip
    cooldown: 10min
    labels: {severity: critical, category: security}

  - id: private-key-in-log
    pattern: PRIVATE KEY-----
    all: ["-----BEGIN"]
    cooldown: 1h
    labels: {severity: critical, category: security}

  - id: jndi-injection
    pattern: "${jndi:"
    ignoreCase: true
    cooldown: 10min
    labels: {severity: critical, category: security}

  - id: out-of-memory
    pattern:
      - java.lang.OutOfMemoryError
      - "Out of memory: Kill"
      - Memory cgroup out of memory
      - OOMKilled
      - JavaScript heap out of memory
    cooldown: 5min
    labels: {severity: critical, category: resources}

  - id: disk-full
    pattern: [No space left on device, Disk quota exceeded]
    ignoreCase: true
    cooldown: 10min
    labels: {severity: critical, category: resources}

  - id: file-descriptors-exhausted
    pattern: Too many open files
    ignoreCase: true
    cooldown: 10min
    labels: {severity: critical, category: resources}

  - id: crash
    pattern:
      - Segmentation fault
      - segfault at
      - Kernel panic
      - "panic: runtime error"
      - A fatal error has been detected by the Java Runtime Environment
    cooldown: 5min
    labels: {severity: critical, category: application}

  # The kubelet writes pod="namespace/name". Lines without a field "pod" count as one group.
  - id: crash-loop
    pattern: [CrashLoopBackOff, Back-off restarting failed container]
    regex: '^(?:.*?\bpod(?:=|\\*": ?)\\*"?(?P<pod>(?:[^\s"\\]|\\+/)+))?'
    groupBy: pod
    threshold: 3
    within: 10min
    cooldown: 30min
    labels: {severity: warning, category: application}

  - id: crash-loop-repeated
    pattern: [CrashLoopBackOff, Back-off restarting failed container]
    regex: 'message repeated (?P<times>\d+) times: (?:.*?\bpod(?:=|\\*": ?)\\*"?(?P<pod>(?:[^\s"\\\]]|\\+/)+))?'
    filter: {field: times, gte: 2}
    groupBy: pod
    cooldown: 30min
    labels: {severity: warning, category: application}

  # Matches a 5xx code in an access log of the common or the combined format, or in a JSON field
  # "status". It counts all paths together, so that it fires when errors are spread thinly;
  # docs/recipes.md counts by path. Inside JSON, a quote or a slash may have backslashes before it.
  - id: http-server-errors
    pattern: ['" 5', '":5', '": 5', '"5']
    regex: 'HTTP\\*/[0-9.]+\\*" 5\d\d |"status\\*": ?\\*"?5\d\d\b'
    threshold: 20
    within: 1min
    cooldown: 10min
    labels: {severity: warning, category: application}

  - id: http-server-errors-repeated
    regex: 'message repeated (?P<times>\d+) times: .*HTTP\\*/[0-9.]+\\*" 5\d\d '
    filter: {field: times, gte: 19}
    cooldown: 10min
    labels: {severity: warning, category: application}

  - id: database-deadlock
    pattern: [deadlock detected, Deadlock found when trying to get lock]
    cooldown: 10min
    labels: {severity: warning, category: database}

  - id: database-connections-exhausted
    pattern: [too many clients already, Too many connections, remaining connection slots are reserved]
    cooldown: 10min
    labels: {severity: critical, category: database}

  - id: connections-refused
    pattern: [Connection refused, ECONNREFUSED]
    ignoreCase: true
    threshold: 10
    within: 1min
    cooldown: 10min
    labels: {severity: warning, category: network}

  - id: connections-refused-repeated
    regex: 'message repeated (?P<times>\d+) times: .*(?:Connection refused|ECONNREFUSED)'
    ignoreCase: true
    filter: {field: times, gte: 9}
    cooldown: 10min
    labels: {severity: warning, category: network}

  - id: certificate-expired
    pattern: [certificate has expired, CertificateExpiredException]
    cooldown: 1h
    labels: {severity: critical, category: network}

  # Every record ends with a newline, so this rule alerts when a key has stopped logging.
  # - id: gone-silent
  #   pattern: "\n"
  #   absentFor: 15min
  #   labels: {severity: warning, category: pipeline}
