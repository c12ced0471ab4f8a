# Flink settings for the Kafka job: add them to the config.yaml of your cluster.

# Storage that every JobManager and TaskManager can reach. Both are required.
#execution.checkpointing.dir: s3://my-bucket/lookback/checkpoints
#execution.checkpointing.savepoint-dir: s3://my-bucket/lookback/savepoints

# Consumers that read committed results wait up to this long for an alert.
execution.checkpointing.interval: 10s
execution.checkpointing.min-pause: 1s
# Well below the 15 minutes after which Kafka aborts a transaction.
execution.checkpointing.timeout: 5min
execution.checkpointing.tolerable-failed-checkpoints: 1
execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
# Text is written once, so a checkpoint uploads little more than the new text.
execution.checkpointing.incremental: true

restart-strategy.type: exponential-delay
restart-strategy.exponential-delay.initial-backoff: 1s
restart-strategy.exponential-delay.max-backoff: 30s

# A query waits up to this long in a network buffer.
execution.buffer-timeout.interval: 10ms

# The most subtasks that the job can ever be rescaled to. Its state fixes this number.
pipeline.max-parallelism: 720

state.backend.type: rocksdb
# The operator caches text on the heap and seldom reads state, so write buffers get most memory.
state.backend.rocksdb.memory.write-buffer-ratio: 0.7
# A key's tail is appended to and then replaced every 16 KiB. Merging two write buffers before a
# flush lets more of these appends die in memory.
state.backend.rocksdb.writebuffer.count: 4
state.backend.rocksdb.writebuffer.number-to-merge: 2
# One 16 KiB chunk a block: reading a chunk unpacks no other.
state.backend.rocksdb.block.blocksize: 16kb
# Chunks are only looked up by number, never scanned for.
state.backend.rocksdb.use-bloom-filter: true
# Chunks are deleted oldest first. Sizing the levels from the last one keeps the dead ones few.
state.backend.rocksdb.compaction.level.use-dynamic-size: true
# New chunks are merged into a small first level and small files, so a compaction rewrites, and the
# next checkpoint uploads, a part of the windows and not all of them. Raise both if a subtask has
# tens of gigabytes of state, or it will have very many files.
state.backend.rocksdb.compaction.level.max-size-level-base: 16mb
state.backend.rocksdb.compaction.level.target-file-size-base: 2mb
state.backend.rocksdb.compression.per.level: [LZ4_COMPRESSION]
