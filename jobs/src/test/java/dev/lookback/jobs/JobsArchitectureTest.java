package dev.lookback.jobs;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class JobsArchitectureTest {
  @Test
  void noPackagesFormACycle() {
    slices()
        .matching("dev.lookback.(**)")
        .should()
        .beFreeOfCycles()
        .check(new ClassFileImporter().importPath("target/classes"));
  }
}
