# Rules for every key. Use them with `-D lookback.rules.file=conf/rules.yaml`.
# A rule has the fields of a watch (docs/rules.md). A key's own rule with the same id overrides it.
# Put quotes around a pattern that holds ": " or " #", or begins with punctuation. Otherwise YAML
# takes those characters as syntax.
rules:
  # Counts for each address. The sender chooses the user's name, so the regex takes the last "from".
  - id: ssh-brute-force
    pattern: [Failed password for, Failed keyboard-interactive/pam for]
    regex: 'Failed \S+ for(?:.* from (?P<ip>[^\s"]+))?'
    groupBy: ip
    threshold: 5
    within: 1min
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

  # The kubelet writes pod="namespace/name". Lines without that field count as one group.
  - id: crash-loop
    pattern: [CrashLoopBackOff, Back-off restarting failed container]
    groupBy: pod
    threshold: 3
    within: 10min
    cooldown: 30min
    labels: {severity: warning, category: application}

  # Matches a 5xx status code in an access log of the common or the combined format. It counts all
  # paths together, so that it fires when errors are spread thinly; docs/recipes.md counts by path.
  - id: http-server-errors
    pattern: '" 5'
    regex: 'HTTP/[0-9.]+" 5\d\d '
    threshold: 20
    within: 1min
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

  - id: certificate-expired
    pattern: [certificate has expired, CertificateExpiredException]
    cooldown: 1h
    labels: {severity: critical, category: network}

  # Every record ends with a newline, so this rule alerts when a key has stopped logging.
  # - id: gone-silent
  #   pattern: "\n"
  #   absentFor: 15min
  #   labels: {severity: warning, category: pipeline}
