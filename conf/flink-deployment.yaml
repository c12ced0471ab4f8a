# The Kafka job in application mode, for the Flink Kubernetes Operator 1.13 or later.
# NOT TRIED: no test of this project runs on Kubernetes. Take it as a starting point.
#
# The image is flink:2.2.1-java17 with lookback-kafka-job.jar and job.yaml in /opt/lookback.
# Keep that tag exact: the name of the S3 plugin below must have the same version.
# The secret lookback-kafka holds kafka.properties, with the client's SASL and TLS settings.
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: lookback
spec:
  image: registry.example.com/lookback:0.1.0
  flinkVersion: v2_2
  serviceAccount: flink
  flinkConfiguration:
    # Add the RocksDB settings of flink.yaml.
    taskmanager.numberOfTaskSlots: "2"
    # The index's trees are on the heap and RocksDB needs little memory, so favour the heap.
    taskmanager.memory.managed.fraction: "0.2"
    high-availability.type: kubernetes
    high-availability.storageDir: s3://my-bucket/lookback/ha
    execution.checkpointing.dir: s3://my-bucket/lookback/checkpoints
    execution.checkpointing.savepoint-dir: s3://my-bucket/lookback/savepoints
    # The operator reads this too, and needs it to upgrade from the last checkpoint.
    execution.checkpointing.interval: 10s
    execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
    pipeline.max-parallelism: "720"
  jobManager:
    resource:
      memory: 2g
      cpu: 1
  taskManager:
    resource:
      memory: 8g
      cpu: 2
  podTemplate:
    spec:
      containers:
        - name: flink-main-container
          env:
            - name: ENABLE_BUILT_IN_PLUGINS
              value: flink-s3-fs-presto-2.2.1.jar
          volumeMounts:
            - name: kafka
              mountPath: /etc/lookback
              readOnly: true
      volumes:
        - name: kafka
          secret:
            secretName: lookback-kafka
  job:
    jarURI: local:///opt/lookback/lookback-kafka-job.jar
    args:
      - --config=/opt/lookback/job.yaml
      - --bootstrap-server=kafka-bootstrap:9093
      - -Dlookback.kafka.properties-file=/etc/lookback/kafka.properties
    parallelism: 4
    upgradeMode: savepoint
