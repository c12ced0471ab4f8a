# What bin/local-cluster adds to ../flink.yaml, besides ports and folders.

jobmanager.rpc.address: 127.0.0.1
jobmanager.bind-host: 127.0.0.1
rest.address: 127.0.0.1
rest.bind-address: 127.0.0.1
taskmanager.host: 127.0.0.1
taskmanager.bind-host: 127.0.0.1
# Uploads are off, because any web page open in a browser could post a jar to a port on loopback.
web.submit.enable: false

parallelism.default: 2
taskmanager.numberOfTaskSlots: 2
metrics.fetcher.update-interval: 1s

# The scripts of a Flink distribution derive these values from one total. bin/local-cluster runs
# without those scripts, so each value must be set.
taskmanager.cpu.cores: 2
taskmanager.memory.task.heap.size: 896mb
taskmanager.memory.task.off-heap.size: 64mb
taskmanager.memory.framework.heap.size: 128mb
taskmanager.memory.framework.off-heap.size: 128mb
taskmanager.memory.network.min: 64mb
taskmanager.memory.network.max: 64mb
taskmanager.memory.managed.size: 256mb
taskmanager.memory.jvm-metaspace.size: 256mb
taskmanager.memory.jvm-overhead.min: 192mb
taskmanager.memory.jvm-overhead.max: 192mb
