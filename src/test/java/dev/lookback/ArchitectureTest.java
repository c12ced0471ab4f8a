package dev.lookback;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

@DisabledIfSystemProperty(named = "flink.other", matches = ".+", disabledReason = "needs no Flink")
class ArchitectureTest {
  private static final Path RELEASED_API = Path.of("test/resources/public-api.txt");
  private static final Set<String> API_PACKAGES =
      Set.of("dev.lookback", "dev.lookback.event", "dev.lookback.index");
  private static final int MAX_CLASSES_IN_PACKAGE = 20;
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.lookback");

  @Test
  void importsRunOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("operator")
        .definedBy("dev.lookback", "dev.lookback.stream")
        .layer("state")
        .definedBy("dev.lookback.state..")
        .layer("match")
        .definedBy("dev.lookback.match..")
        .layer("index")
        .definedBy("dev.lookback.index..")
        .layer("event")
        .definedBy("dev.lookback.event..")
        .layer("bytes")
        .definedBy("dev.lookback.bytes..")
        .whereLayer("state")
        .mayOnlyAccessLayers("match", "index", "event", "bytes")
        .whereLayer("match")
        .mayOnlyAccessLayers("index", "event", "bytes")
        .whereLayer("index")
        .mayOnlyAccessLayers("bytes")
        .whereLayer("event")
        .mayOnlyAccessLayers("bytes")
        .whereLayer("bytes")
        .mayNotAccessAnyLayer()
        .check(CLASSES);
  }

  @Test
  void indexMatchAndEventsArePlainJavaWithNoClockOrThread() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "dev.lookback.index..",
            "dev.lookback.match..",
            "dev.lookback.event..",
            "dev.lookback.bytes..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.flink..", "com.esotericsoftware..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Thread.class, Clock.class, Instant.class)
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .check(CLASSES);
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("dev.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  /** Also checks the sources of the jobs and the benchmarks, whose packages are all internal. */
  @Test
  void everyPackageIsSmallSaysWhatItHoldsAndIsInternalUnlessItIsOneOfTheThree() throws IOException {
    for (String root : List.of("main/java", "../jobs/src/main/java", "../bench/src/main/java")) {
      Map<Path, Long> classesByFolder;
      try (Stream<Path> files = Files.walk(Path.of(root))) {
        classesByFolder =
            files
                .filter(file -> file.getFileName().toString().matches("[A-Z]\\w*\\.java"))
                .collect(Collectors.groupingBy(Path::getParent, Collectors.counting()));
      }
      assertThat(classesByFolder).isNotEmpty();
      for (Map.Entry<Path, Long> folder : classesByFolder.entrySet()) {
        String name =
            Path.of(root).relativize(folder.getKey()).toString().replace(File.separatorChar, '.');
        String info = Files.readString(folder.getKey().resolve("package-info.java"));
        assertThat(folder.getValue()).as(name).isLessThanOrEqualTo(MAX_CLASSES_IN_PACKAGE);
        assertThat(info).as(name).containsPattern("^/\\*\\*[\\s*]+\\w");
        assertThat(info.contains("Internal: "))
            .as(name + " is marked internal")
            .isEqualTo(!API_PACKAGES.contains(name));
      }
    }
  }

  /**
   * Covers type arguments, supertypes and protected members, which could also expose an internal
   * type.
   */
  @Test
  void theApiShowsNoTypeOfAnyOtherPackage() {
    Stream<String> signatures =
        apiClasses()
            .map(JavaClass::reflect)
            .flatMap(
                type ->
                    Stream.of(
                            Stream.of(
                                "public "
                                    + type.getGenericSuperclass()
                                    + Arrays.toString(type.getGenericInterfaces())),
                            Stream.of(type.getDeclaredFields()).map(Field::toGenericString),
                            Stream.of(type.getDeclaredConstructors())
                                .map(Constructor::toGenericString),
                            Stream.of(type.getDeclaredMethods()).map(Method::toGenericString))
                        .flatMap(some -> some))
            .filter(signature -> signature.matches("(public|protected) .*"));
    Pattern packageName = Pattern.compile("(dev\\.lookback[a-z.]*)\\.[A-Z]");
    assertThat(
            signatures
                .flatMap(s -> packageName.matcher(s).results())
                .map(found -> found.group(1))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(API_PACKAGES);
  }

  /** The list is the released API. Lines may be added to it, but never removed. */
  @Test
  void publicApiIsJustWhatIsListed() throws IOException {
    List<String> api = apiClasses().flatMap(ArchitectureTest::publicMembers).sorted().toList();
    Files.write(Path.of("target/public-api.txt"), api);

    assertThat(api).containsExactlyElementsOf(Files.readAllLines(RELEASED_API));
  }

  private static Stream<JavaClass> apiClasses() {
    return CLASSES.stream()
        .filter(type -> API_PACKAGES.contains(type.getPackageName()))
        .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
        .filter(type -> !type.isAnnotatedWith(Internal.class));
  }

  private static Stream<String> publicMembers(JavaClass type) {
    return type.getMembers().stream()
        .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
        .filter(member -> !member.getModifiers().contains(JavaModifier.SYNTHETIC))
        .filter(member -> !member.getName().matches("equals|hashCode|toString"))
        .map(ArchitectureTest::signature);
  }

  private static String signature(JavaMember member) {
    JavaClass type =
        member instanceof JavaField field
            ? field.getRawType()
            : ((JavaCodeUnit) member).getRawReturnType();
    return (member.getFullName() + ": " + type.getName())
        .replaceAll("dev\\.lookback\\.|java\\.(lang|util)\\.", "");
  }
}
