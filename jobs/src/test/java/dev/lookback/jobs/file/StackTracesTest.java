package dev.lookback.jobs.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.jobs.cli.Console;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class StackTracesTest {
  @Test
  void eachTraceIsOneRecordAndBlankLinesBetweenRecordsStayApart() {
    List<String> records =
        List.of(
            """
            10:00 python
            Traceback (most recent call last):
              File "job.py", line 2, in run
            socket.timeout: timed out

            The above exception was the direct cause of the following exception:

            Traceback (most recent call last):
              File "job.py", line 4, in run
            KeyboardInterrupt""",
            "",
            "INFO: after the trace",
            """
            fatal error: concurrent map writes
            [signal SIGSEGV: segmentation violation]

            goroutine 7 [running]:
            net/http.(*conn).serve(0xc000, {0x1, 0x2})
            \t/go/server.go:1 +0x1
            created by net/http.(*Server).Serve in goroutine 1
            \t/go/server.go:2 +0x2

            goroutine 8 [select]:
            exit status 2""",
            """
            10:01 node
            TypeError [ERR_X]: bad
                at f (a.js:1:1) {
              code: 'ERR_X'
            }""",
            """
            10:02 dotnet
            System.Exception: x
               at A.B()
            --- End of stack trace from previous location ---
               at A.C()""",
            "main.notATrace()",
            "");
    byte[] log = (String.join("\n", records) + "\n").getBytes(UTF_8);
    Console console =
        new Console(
            new ByteArrayInputStream(log),
            OutputStream.nullOutputStream(),
            OutputStream.nullOutputStream(),
            false,
            false);
    JoinFlags multiline = CommandLine.populateCommand(new JoinFlags(), "--multiline");
    Map<Long, String> read = new TreeMap<>();

    new RecordReader(console, new FileFlags(), multiline, MemorySize.ofMebiBytes(1))
        .read("-", (text, line) -> read.put(line, new String(text, UTF_8)));

    assertThat(read.values()).containsExactlyElementsOf(records);
    assertThat(read.keySet()).containsExactly(1L, 11L, 12L, 13L, 24L, 29L, 34L, 35L);
  }
}
