package dev.lookback.jobs.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.event.RuleList;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.json.RulesFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** Uses the page in a real browser, and leaves pictures of it in {@code target/screenshots}. */
@Tag("browser")
class PageIT {
  private static final String MARKUP =
      "<img/src=x/onerror=document.title='hacked'><script>alert(1)</script>&amp;";

  private final Browser browser = new Browser();

  @AfterEach
  void quit() {
    try (browser) {
      assertThat(browser.errors()).isEmpty();
    }
  }

  @Test
  void aNewcomerSearchesPreviewsSavesAndSeesTheLookBackAlert() throws Exception {
    try (TestServer server = new TestServer("--demo")) {
      browser.driver.get(server.address.toString());
      browser.awaitText("#status", "lines in 3 of 3 tenants", "took", "reaches back to");
      pictures("start");

      browser.input("q").sendKeys("failed password", Keys.ENTER);
      browser.awaitText("mark", "Failed password");
      browser.click("ip");
      browser.awaitText(".values button", "203.0.113.7", "120");
      pictures("search");
      browser.driver.navigate().refresh();
      browser.awaitText(".values button", "203.0.113.7");

      browser.click("Make a rule");
      browser.input("id").sendKeys("brute-force");
      browser.input("threshold").sendKeys("10");
      browser.input("within").sendKeys("1min");
      browser.awaitText("#verdict", "12 alerts");
      browser.input("cooldown").sendKeys("10min");
      browser.awaitText("#verdict", "1 alert from");
      browser.driver.navigate().refresh();
      browser.awaitText("#verdict", "1 alert from");
      assertThat(browser.all(".firing")).hasSize(1);
      pictures("rule");

      browser.click("Save rule");
      browser.awaitText(".alert", "brute-force", "acme", "look-back", "ip=203.0.113.7");
      pictures("alerts");
      browser.click("Show in search");
      browser.awaitText("#status", "120 hits");
      browser.css("button.line").sendKeys(Keys.ARROW_DOWN);
      browser.driver.switchTo().activeElement().sendKeys(Keys.ENTER);
      browser.awaitText(".context:not([hidden])", "service=web");
      pictures("context");

      String before = browser.driver.getCurrentUrl();
      WebElement plot = browser.css(".plot");
      new Actions(browser.driver)
          .moveToElement(plot)
          .clickAndHold()
          .moveByOffset(-100, 0)
          .release()
          .perform();
      assertThat(browser.driver.getCurrentUrl()).isNotEqualTo(before);
      assertThat(Integer.parseInt(browser.css("#status strong").getText().split(" ")[0]))
          .isBetween(10, 119);
      browser
          .css(".plot")
          .sendKeys(Keys.HOME, Keys.chord(Keys.SHIFT, Keys.ARROW_RIGHT), Keys.ENTER);
      browser.awaitText("#status strong", "2 hits");

      browser.click("Rules");
      browser.awaitText("#rule-list", "Fires on 10 matching lines within 1min, for each ip");
      pictures("rules");
      browser.driver.get("about:blank");
    }
  }

  @Test
  void markupStaysTextEverywhereAndARuleSurvivesEditingAndCopying(@TempDir Path folder)
      throws Exception {
    try (TestServer server = new TestServer()) {
      browser.driver.get(server.address.toString());
      browser.awaitText(".empty", "no text yet", "curl");
      pictures("empty");
      server.text(
          MARKUP, ("denied user=" + MARKUP + " n=9007199254740993\n").repeat(2) + "fine " + MARKUP);
      ObjectNode rule =
          (ObjectNode)
              TestServer.parse(
                  """
          {"op":"watch","pattern":["denied","it's: #1\\n"],"none":["ünused"],"regex":"user=(?P<who>\\\\S+)","groupBy":"who",
           "filter":[{"field":"n","gte":9007199254740993},{"not":{"field":"x","equals":"null"}}],"cooldown":"1ms"}""");
      rule.put("key", MARKUP)
          .put("id", MARKUP)
          .put("description", MARKUP)
          .putObject("labels")
          .put(MARKUP, MARKUP);
      assertThat(server.post("/api/commands", rule.toString()).status()).isEqualTo(200);
      String list =
          TestServer.JSON
              .createObjectNode()
              .put("op", "rules")
              .put("key", MARKUP)
              .put("id", "list")
              .toString();
      JsonNode saved = server.post("/api/commands", list).last();

      browser.input("q").sendKeys("<script>", Keys.ENTER);
      browser.awaitText("mark", "<script>");
      browser.css("button.line").click();
      browser.click("user");
      browser.awaitText(".values", "<img/src=x");
      browser.css(".values button").click();
      browser.awaitText("#status", "2 hits");
      assertOnlyText();
      browser.input("regex").click();
      browser.input("q").sendKeys("(", Keys.ENTER);
      browser.awaitText(".notice.error", "regex");
      pictures("error");

      browser.css("#nav-alerts").click();
      browser.awaitText(".alert", "who=" + MARKUP, MARKUP + "=" + MARKUP);
      assertOnlyText();
      browser.click("Rules");
      browser.awaitText("#rule-list", MARKUP);
      server.text(MARKUP, "denied user=live n=1e30");
      browser.awaitText("#unseen", "1");
      assertOnlyText();

      Path copied = copy("Copy as YAML", folder);
      RuleList<String> inForce =
          (RuleList<String>) ResultReader.read(saved.toString().getBytes(UTF_8));
      assertThat(RulesFile.read(copied.toString(), each -> List.of(), warning -> {}))
          .isEqualTo(Map.of(MARKUP, inForce.rules().get(0).rule()));

      browser.click("Edit");
      browser.input("threshold").sendKeys("3");
      browser.awaitText("#verdict", "0 alerts");
      assertOnlyText();
      browser.click("Save rule");
      browser.awaitText("#rule-list", "3 matching lines");
      ((ObjectNode) saved.at("/rules/0")).put("threshold", 3);
      assertThat(server.post("/api/commands", list).last()).isEqualTo(saved);

      browser.click("Remove");
      browser.awaitText("dialog", MARKUP);
      browser.click("Remove");
      browser.awaitText(".empty", "No rules yet");
      browser.driver.get("about:blank");
    }
  }

  @Test
  void aTokenSignsInToItsOwnTenantOnly(@TempDir Path folder) throws Exception {
    Path tokens = folder.resolve("tokens.yaml");
    String admin =
        "Bearer " + CliRun.of("token", "--all-keys", "--write", "--tokens", tokens).out().strip();
    String reader = CliRun.of("token", "--key", "acme", "--tokens", tokens).out().strip();
    try (TestServer server = new TestServer("--tokens", tokens)) {
      server.text("acme", "status=500 own\nstatus=200 own", "Authorization", admin);
      server.text("globex", "foreign", "Authorization", admin);
      browser.driver.get(server.address.toString());
      browser.input("token").sendKeys("wrong", Keys.ENTER);
      browser.awaitText(".sign-in", "does not know");
      pictures("sign-in");

      browser.input("token").sendKeys(reader, Keys.ENTER);
      browser.awaitText("#status", "2 lines");
      browser.click("+ Field filter");
      browser.driver.switchTo().activeElement().sendKeys("status");
      browser.input("value").sendKeys("500", Keys.ENTER);
      browser.awaitText("#status", "1 hit");
      assertThat(browser.all("#tenant option")).map(WebElement::getText).containsExactly("acme");
      assertThat(browser.driver.getCurrentUrl()).doesNotContain(reader);
      browser.click("Make a rule");
      assertThat(browser.css("#save").isEnabled()).isFalse();
      browser.driver.get(server.address + "/#search?key=globex");
      browser.awaitText("#results", "does not reach");

      browser.click("Sign out");
      assertThat(browser.input("token").isDisplayed()).isTrue();
    }
  }

  @Test
  void whatIsTypedOrUntouchedIsSavedAndCopiedAsItIs(@TempDir Path folder) throws Exception {
    try (TestServer server = new TestServer()) {
      server.text("acme", "level=error status=503\nlevel=error status=200");
      server.text("globex", "level=error");
      server.command(
          "{'op':'watch','key':'globex','id':'r','filter':[{'field':'level','equals':'error'}],"
              + "'description':' ','labels':{'a=b':'1\\n2'}}");
      String list = "{'op':'rules','key':'globex','id':'list'}";
      JsonNode saved = server.command(list).last();

      browser.driver.get(server.address + "/#rule?key=globex&edit=r");
      browser.input("labels").sendKeys("\nc=3");
      browser.click("Save rule");
      browser.awaitText("#toast", "Saved r.");
      ((ObjectNode) saved.at("/rules/0/labels")).put("c", "3");
      assertThat(server.command(list).last()).isEqualTo(saved);

      browser.driver.get(server.address + "/#rule?key=acme&id=r&q=level");
      browser.click("+ Field filter");
      browser.input("field").sendKeys("status");
      browser.input("value").sendKeys("503");
      browser.click("Save rule");
      browser.awaitText(".alert", "acme", "status=503");

      browser.driver.get(server.address + "/#rules?key=");
      browser.awaitText("#rule-list", "status = 503", "globex");
      Path copied = copy("Copy all as YAML", folder);
      assertThat(copied).content().contains("# A rule of the tenant globex.");
      assertThat(RulesFile.read(copied.toString(), each -> List.of(), warning -> {}))
          .containsOnlyKeys("r@acme", "r@globex");
      browser.driver.get("about:blank");
    }
  }

  @Test
  void longLinesAreMarkedAsCutAndStillLeadToTheirContextAndValues() throws Exception {
    try (TestServer server = new TestServer("-Dlookback.serve.limits.reply=1mb")) {
      server.text(
          "acme",
          IntStream.range(0, 300)
              .mapToObj(n -> "n=" + n + " v=" + "x".repeat(1500))
              .collect(Collectors.joining("\n")));
      browser.driver.get(server.address + "/#search?key=acme&q=n%3D&top=v");
      browser.awaitText("button.line", "n=299", "1 KiB");
      browser.css("button.line").click();
      browser.awaitText(".context:not([hidden])", "n=294");
      pictures("long-lines");
      browser.css(".values button").click();
      browser.awaitText(".chip", "v starts with");
      browser.awaitText("#status", "300 hits");

      browser.driver.get(server.address + "/#search?key=acme&since=abc");
      browser.awaitText("#results", "damaged", "since");
      browser.driver.get("about:blank");
    }
  }

  /** Clicks a button that copies, and returns a file with what is on the clipboard then. */
  private Path copy(String label, Path folder) throws IOException {
    browser.driver.executeCdpCommand(
        "Browser.grantPermissions",
        Map.of("permissions", List.of("clipboardReadWrite", "clipboardSanitizedWrite")));
    browser.click(label);
    browser.awaitText("#toast", "Copied");
    return Files.writeString(
        folder.resolve("rules.yaml"),
        (String) browser.driver.executeScript("return navigator.clipboard.readText()"));
  }

  private void assertOnlyText() {
    assertThat(browser.css("main").getText()).contains(MARKUP);
    assertThat(browser.all("main img, body script, select img")).isEmpty();
    assertThat(browser.driver.getTitle()).endsWith("Lookback");
  }

  private void pictures(String name) throws IOException {
    browser.screenshot(name);
    browser.prefer("dark");
    browser.resize(390, 844);
    browser.awaitText("html[data-theme=dark] .brand", "Lookback");
    browser.screenshot(name + "-narrow-dark");
    browser.prefer("light");
    browser.resize(1280, 760);
  }
}
