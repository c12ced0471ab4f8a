package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.event.Command;
import dev.lookback.event.Rule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** The job and its clients on a broker with TLS, logins, and exactly the ACLs of the manual. */
@Tag("slow")
@ExtendWith(Servers.Resolver.class)
class SecurityIT {
  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";
  private static final String OAUTH = "org.apache.kafka.common.security.oauthbearer.";
  private static final String PROPERTY = "lookback.kafka.properties.";

  @TempDir static Path folder;
  private static Broker broker;

  @BeforeAll
  static void startBroker() throws Exception {
    Path store = folder.resolve("broker.p12");
    run(
        Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
        "-genkeypair",
        "-keyalg",
        "RSA",
        "-dname",
        "CN=broker",
        "-ext",
        "san=ip:127.0.0.1",
        "-keystore",
        store.toString(),
        "-storepass",
        Broker.PASSWORD);
    RsaJsonWebKey key = RsaJwkGenerator.generateJwk(2048);
    key.setKeyId("test");
    String keys =
        "file:" + Files.writeString(folder.resolve("keys.json"), new JsonWebKeySet(key).toJson());
    Files.writeString(folder.resolve("token"), token(key, "client"));
    Files.writeString(folder.resolve("job-token"), token(key, "job"));
    System.setProperty(ALLOWED_URLS, keys + ",file:" + folder.resolve("job-token"));

    Map<String, String> settings = new HashMap<>();
    settings.put(
        "listener.security.protocol.map", "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL:SASL_SSL");
    settings.put("ssl.keystore.location", store.toString());
    settings.put("ssl.keystore.password", Broker.PASSWORD);
    settings.put("listener.name.sasl.sasl.enabled.mechanisms", "PLAIN,OAUTHBEARER");
    settings.put(
        "listener.name.sasl.plain.sasl.jaas.config",
        Broker.jaas("user_job=\"%s\" user_client=\"%<s\"".formatted(Broker.PASSWORD)));
    settings.put(
        "listener.name.sasl.oauthbearer.sasl.jaas.config",
        OAUTH + "OAuthBearerLoginModule required;");
    settings.put(
        "listener.name.sasl.oauthbearer.sasl.server.callback.handler.class",
        OAUTH + "OAuthBearerValidatorCallbackHandler");
    settings.put("sasl.oauthbearer.jwks.endpoint.url", keys);
    settings.put(
        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
    // The tests administer the broker through its plain listener.
    settings.put("super.users", "User:ANONYMOUS");
    broker = new Broker(folder, settings);
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
    System.clearProperty(ALLOWED_URLS);
  }

  @Test
  void theManualsAclsSufficeOverTlsAndWithOauth(Servers servers) throws Exception {
    try (TestJob job = securedJob(servers, true)) {
      Topics.create(new KafkaSettings(job.config));
      assertThat(Topics.riskToRules(new KafkaSettings(job.config))).isEmpty();
      job.set("lookback.kafka.starting-offsets=committed");
      job.topics.text("acme", "Failed password");
      job.start().topics.ask(Command.watch("acme", 0, "logins", Rule.of("Failed")));
      job.topics.awaitCommitted(Alert.class, 1);
      job.suspend();

      // So far the job has run without the topic for replies to commands for all keys.
      String allKeys = job.topics.kafka.allKeysTopic();
      job.topics.admin.createTopics(List.of(new NewTopic(allKeys, 1, (short) 1))).all().get();
      grant(job, List.of(allow("job", AclOperation.READ, ResourceType.TOPIC, allKeys)));
      try (CapturedLog log = new CapturedLog()) {
        job.start()
            .topics
            .command(null, "[null]", "{\"op\":\"keys\",\"allKeys\":true,\"id\":\"k\"}");
        await().until(() -> !log.linesWith("has taken effect but gets no reply").isEmpty());
        job.suspend();
      }
      grant(job, List.of(allow("job", AclOperation.WRITE, ResourceType.TOPIC, allKeys)));
      job.set(oauth("file:" + folder.resolve("job-token")));
      job.start();

      // This process has only the libraries that are shipped. The tests' JVM also has the broker's.
      String token = "file:" + folder.resolve("token");
      List<String> query =
          new ArrayList<>(
              List.of(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-cp",
                  "target/classes:target/lib/*",
                  "-D" + ALLOWED_URLS + "=" + token,
                  "dev.lookback.jobs.Main",
                  "query",
                  "--key",
                  "acme",
                  "--timeout",
                  "3min",
                  "password",
                  "--bootstrap-server",
                  broker.saslAddress,
                  "-Dlookback.kafka.topics.commands=" + job.topics.kafka.commandsTopic(),
                  "-Dlookback.kafka.topics.results=" + job.topics.kafka.resultsTopic(),
                  "-Dlookback.kafka.topics.rejected=" + job.topics.kafka.rejectedTopic(),
                  "-D" + PROPERTY + "security.protocol=SASL_SSL",
                  "-D" + PROPERTY + "ssl.truststore.location=" + folder.resolve("broker.p12"),
                  "-D" + PROPERTY + "ssl.truststore.password=" + Broker.PASSWORD));
      Stream.of(oauth(token)).forEach(setting -> query.add("-D" + setting));
      String output = run(query.toArray(String[]::new));
      assertThat(output).contains("acme:1:Failed password");
      job.topics.command(null, "[null]", "{\"op\":\"keys\",\"allKeys\":true,\"id\":\"k\"}");
      await().untilAsserted(() -> assertThat(job.topics.committedReplies()).hasSize(1));
      assertThat(job.rest.checkpoints("restored")).isOne();
    }
  }

  @Test
  void aMissingAclEndsTheJob(Servers servers) throws Exception {
    try (TestJob job = securedJob(servers, false)) {
      job.submit();
      assertThat(job.awaitFailure())
          .rootCause()
          .hasMessageContainingAll("check the ACLs", job.topics.kafka.textTopic());
    }
  }

  @Test
  void aWrongPasswordOrAnUntrustedCertificateEndsTheJob(Servers servers) throws Exception {
    try (TestJob job = securedJob(servers, true)) {
      job.set(PROPERTY + "sasl.jaas.config=" + Broker.jaas("username=\"job\" password=\"wrong\""));
      job.submit();
      assertThat(job.awaitFailure()).rootCause().hasMessageContaining("Authentication failed");
      job.config.removeKey(PROPERTY + "ssl.truststore.location");
      job.config.removeKey(PROPERTY + "ssl.truststore.password");
      job.submit();
      assertThat(job.awaitFailure()).rootCause().hasMessageContaining("SSL handshake failed");

      job.set(PROPERTY + "ssl.keystore.location=" + folder.resolve("broker.p12"));
      job.submit();
      assertThat(job.awaitFailure()).rootCause().hasMessageContaining("key store password");

      job.set(
          PROPERTY + "ssl.keystore.password=" + Broker.PASSWORD,
          PROPERTY + "ssl.key.password=wrong");
      job.submit();
      assertThat(job.awaitFailure()).rootCause().hasMessageContaining("check the ssl.* passwords");
    }
  }

  /** Returns a job that logs in over TLS. Its {@code topics} still use the plain listener. */
  private static TestJob securedJob(Servers servers, boolean mayReadText) throws Exception {
    TestJob job = new TestJob(servers, "lookback.kafka.bootstrap-servers=" + broker.address);
    KafkaSettings kafka = job.topics.kafka;
    List<AclBinding> acls = new ArrayList<>();
    acls.add(
        allow(
            "job",
            mayReadText ? AclOperation.READ : AclOperation.DESCRIBE,
            ResourceType.TOPIC,
            kafka.textTopic()));
    acls.add(allow("job", AclOperation.READ, ResourceType.TOPIC, kafka.commandsTopic()));
    acls.add(allow("job", AclOperation.READ, ResourceType.GROUP, "lookback"));
    acls.add(allow("job", AclOperation.WRITE, ResourceType.TRANSACTIONAL_ID, "lookback"));
    acls.add(allow("client", AclOperation.WRITE, ResourceType.TOPIC, kafka.commandsTopic()));
    for (String topic : List.of(kafka.resultsTopic(), kafka.rejectedTopic())) {
      acls.add(allow("job", AclOperation.WRITE, ResourceType.TOPIC, topic));
      acls.add(allow("job", AclOperation.READ, ResourceType.TOPIC, topic));
      acls.add(allow("client", AclOperation.READ, ResourceType.TOPIC, topic));
    }
    grant(job, acls);
    job.set(
        "lookback.kafka.bootstrap-servers=" + broker.saslAddress,
        PROPERTY + "security.protocol=SASL_SSL",
        PROPERTY + "ssl.truststore.location=" + folder.resolve("broker.p12"),
        PROPERTY + "ssl.truststore.password=" + Broker.PASSWORD,
        PROPERTY + "sasl.mechanism=PLAIN",
        PROPERTY
            + "sasl.jaas.config="
            + Broker.jaas("username=\"job\" password=\"" + Broker.PASSWORD + "\""));
    return job;
  }

  private static void grant(TestJob job, List<AclBinding> acls) throws Exception {
    job.topics.admin.createAcls(acls).all().get();
    await()
        .until(
            () ->
                job.topics
                    .admin
                    .describeAcls(AclBindingFilter.ANY)
                    .values()
                    .get()
                    .containsAll(acls));
  }

  private static String[] oauth(String tokenUrl) {
    return new String[] {
      PROPERTY + "sasl.mechanism=OAUTHBEARER",
      PROPERTY + "sasl.jaas.config=" + OAUTH + "OAuthBearerLoginModule required;",
      PROPERTY + "sasl.login.callback.handler.class=" + OAUTH + "OAuthBearerLoginCallbackHandler",
      PROPERTY + "sasl.oauthbearer.token.endpoint.url=" + tokenUrl
    };
  }

  private static AclBinding allow(
      String user, AclOperation operation, ResourceType type, String name) {
    PatternType pattern =
        type == ResourceType.TRANSACTIONAL_ID ? PatternType.PREFIXED : PatternType.LITERAL;
    return new AclBinding(
        new ResourcePattern(type, name, pattern),
        new AccessControlEntry("User:" + user, "*", operation, AclPermissionType.ALLOW));
  }

  private static String token(RsaJsonWebKey key, String user) throws Exception {
    JwtClaims claims = new JwtClaims();
    claims.setSubject(user);
    claims.setIssuedAtToNow();
    claims.setExpirationTimeMinutesInTheFuture(60);
    JsonWebSignature signed = new JsonWebSignature();
    signed.setPayload(claims.toJson());
    signed.setKey(key.getPrivateKey());
    signed.setKeyIdHeaderValue(key.getKeyId());
    signed.setAlgorithmHeaderValue("RS256");
    return signed.getCompactSerialization();
  }

  private static String run(String... command) throws Exception {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
