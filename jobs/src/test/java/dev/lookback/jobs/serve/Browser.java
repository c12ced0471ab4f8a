package dev.lookback.jobs.serve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.jobs.kafka.TestTopics;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** A headless Chromium that can reach nothing but loopback. Both programs are found on the PATH. */
public final class Browser implements AutoCloseable {
  public final ChromeDriver driver;

  public Browser() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(find("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage",
                "--no-proxy-server",
                "--hide-scrollbars",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "SEVERE"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(find("chromedriver")).build(),
            options);
    resize(1280, 760);
  }

  void resize(int width, int height) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  void prefer(String scheme) {
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  /** Waits until nothing is loading, and the element is there. */
  WebElement find(By what) {
    return await()
        .until(
            () -> all("[aria-busy=true]").isEmpty() ? driver.findElement(what) : null,
            Objects::nonNull);
  }

  WebElement css(String selector) {
    return find(By.cssSelector(selector));
  }

  WebElement input(String name) {
    return find(By.name(name));
  }

  List<WebElement> all(String selector) {
    return driver.findElements(By.cssSelector(selector));
  }

  /**
   * Clicks the last button or link with this text, which is the one in a dialog if there is one.
   */
  void click(String label) {
    find(By.xpath(
            "(//*[self::button or self::a or self::summary][normalize-space()='"
                + label
                + "'])[last()]"))
        .click();
  }

  public void awaitText(String selector, String... parts) {
    await().untilAsserted(() -> assertThat(css(selector).getText()).contains(parts));
  }

  /** Saves a picture for people to look at, and checks that nothing sticks out at the side. */
  public void screenshot(String name) throws IOException {
    css("main > *");
    Path file = Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png");
    Files.write(file, driver.getScreenshotAs(OutputType.BYTES));
    assertThat(driver.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
        .as(name)
        .isEqualTo(true);
  }

  /**
   * Returns the page's errors, such as a breach of its policy, but not the requests that were
   * refused.
   */
  List<String> errors() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .filter(message -> !message.contains("responded with a status of 40"))
        .toList();
  }

  @Override
  public void close() {
    driver.quit();
  }

  private static ConditionFactory await() {
    return TestTopics.await().atMost(Duration.ofSeconds(40)).ignoreExceptions();
  }

  private static File find(String program) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(() -> new AssertionError(program + " is not on the PATH"));
  }
}
