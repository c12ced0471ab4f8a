package dev.lookback.jobs.serve.embedded;

import dev.lookback.event.TextRecord;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.TextInput;
import dev.lookback.jobs.json.EventReader;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.IOUtils;

/** The records of followed files, a chunk of each in turn. */
public final class FileFeed implements Feed {
  /** A poll ends after the file that brings it to this many records. */
  private static final int ENOUGH_RECORDS = 2000;

  private final List<FollowedFile> files = new ArrayList<>();
  private final Duration disorder;

  /** The file whose turn it is. It is 0 between rounds. */
  private int next;

  /** Checks the names. A file need not exist yet. */
  public FileFeed(List<String> names, FollowSetup setup, Duration disorder) {
    this.disorder = disorder;
    for (String name : names) {
      File file = new File(name);
      if (name.equals(TextInput.STANDARD_INPUT) || (file.exists() && !file.isFile())) {
        throw new BadInputException(
                file.isDirectory()
                    ? "is a folder; name the files in it"
                    : "only a plain file can be followed; send other text to POST /api/text")
            .at(name);
      }
      files.add(new FollowedFile(EventReader.name(name, "a file's name"), setup));
    }
  }

  @Override
  public List<TextRecord<String>> poll() {
    List<TextRecord<String>> records = new ArrayList<>();
    while (next < files.size() && records.size() < ENOUGH_RECORDS) {
      records.addAll(files.get(next++).poll());
    }
    next = next == files.size() ? 0 : next;
    return records;
  }

  @Override
  public boolean hasMore() {
    return next > 0 || files.stream().anyMatch(FollowedFile::hasMore);
  }

  @Override
  public Duration disorder() {
    return disorder;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(files.toArray(Closeable[]::new));
  }
}
