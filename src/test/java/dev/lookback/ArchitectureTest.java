package dev.lookback;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

@DisabledIfSystemProperty(named = "flink.other", matches = ".+", disabledReason = "needs no Flink")
class ArchitectureTest {
  private static final Path RELEASED_API = Path.of("test/resources/public-api.txt");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.lookback");

  @Test
  void importsRunOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("operator")
        .definedBy("dev.lookback")
        .layer("state")
        .definedBy("dev.lookback.state..")
        .layer("match")
        .definedBy("dev.lookback.match..")
        .layer("index")
        .definedBy("dev.lookback.index..")
        .layer("event")
        .definedBy("dev.lookback.event..")
        .whereLayer("state")
        .mayOnlyAccessLayers("match", "index", "event")
        .whereLayer("match")
        .mayOnlyAccessLayers("index", "event")
        .whereLayer("index")
        .mayNotAccessAnyLayer()
        .whereLayer("event")
        .mayNotAccessAnyLayer()
        .check(CLASSES);
  }

  @Test
  void indexMatchAndEventsArePlainJavaWithNoClockOrThread() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.lookback.index..", "dev.lookback.match..", "dev.lookback.event..")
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

  /** Lines may be added to the list, and never taken from it. */
  @Test
  void publicApiIsJustWhatIsListedAndShowsNothingInternal() throws IOException {
    List<String> api =
        CLASSES
            .that(resideInAnyPackage("dev.lookback", "dev.lookback.event", "dev.lookback.index"))
            .stream()
            .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
            .filter(type -> !type.isAnnotatedWith(Internal.class))
            .flatMap(ArchitectureTest::publicMembers)
            .sorted()
            .toList();
    Files.write(Path.of("target/public-api.txt"), api);

    assertThat(api)
        .noneMatch(line -> line.matches(".*[ (](state|match|index\\.engine|index\\.tree)\\..*"));
    assertThat(api).containsExactlyElementsOf(Files.readAllLines(RELEASED_API));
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
