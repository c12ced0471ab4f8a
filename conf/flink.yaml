# Flink settings for the Kafka job: add them to the config.yaml of your cluster.

# Storage that every JobManager and TaskManager can reach. Both are required.
#execution.checkpointing.dir: s3://my-bucket/lookback/checkpoints
#execution.checkpointing.savepoint-dir: s3://my-bucket/lookback/savepoints

# Consumers that read committed results wait up to this long for an alert.
execution.checkpointing.interval: 10s
execution.checkpointing.min-pause: 1s
# Keep this well below 15 minutes, after which Kafka aborts the sink's open transaction.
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

# The most subtasks that the job can ever be rescaled to. It cannot change once the job has state.
pipeline.max-parallelism: 720

state.backend.type: rocksdb
# The operator caches text on the heap and seldom reads state, so write buffers get most memory.
state.backend.rocksdb.memory.write-buffer-ratio: 0.7
# A key's newest records are appended to a list in state, which is cleared each time they fill a
# chunk. Merging two write buffers before a flush lets RocksDB discard more of these short-lived
# appends before they reach the disk.
state.backend.rocksdb.writebuffer.count: 4
state.backend.rocksdb.writebuffer.number-to-merge: 2
# A block is about the size of one packed chunk, so reading a chunk reads little else.
state.backend.rocksdb.block.blocksize: 16kb
# Chunks are only looked up by number and never read by a range scan, which suits Bloom filters.
state.backend.rocksdb.use-bloom-filter: true
# Chunks are deleted oldest first. Sizing the levels from the last one limits the space that deleted
# chunks still take.
state.backend.rocksdb.compaction.level.use-dynamic-size: true
# With a small first level and small files, a compaction rewrites only a part of the stored text,
# and the next checkpoint uploads only that part. Raise both values if a subtask has tens of
# gigabytes of state, or it will have very many files.
state.backend.rocksdb.compaction.level.max-size-level-base: 16mb
state.backend.rocksdb.compaction.level.target-file-size-base: 2mb
state.backend.rocksdb.compression.per.level: [LZ4_COMPRESSION]
