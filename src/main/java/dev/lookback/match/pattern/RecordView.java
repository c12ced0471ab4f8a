package dev.lookback.match.pattern;

import static java.util.Objects.requireNonNull;

import dev.lookback.match.Occurrence;
import dev.lookback.match.field.Fields;
import dev.lookback.match.field.RecordFields;
import dev.lookback.match.regex.RecordRegex;
import org.jspecify.annotations.Nullable;

/**
 * One record as one match sees it: the regex's first match, and the fields, with that match's named
 * groups first. Each is worked out at most once.
 */
public final class RecordView implements Fields {
  private final @Nullable RecordRegex regex;
  private final RecordFields record;
  private final boolean retriesWithoutEnding;
  private RecordRegex.@Nullable Found found;

  RecordView(@Nullable RecordRegex regex, boolean retriesWithoutEnding, RecordFields record) {
    this.regex = regex;
    this.retriesWithoutEnding = retriesWithoutEnding;
    this.record = record;
  }

  @Override
  public @Nullable String get(String name) {
    String group = regex != null && regex.groupNames().contains(name) ? found().group(name) : null;
    return group != null ? group : record.get(name);
  }

  /** Returns the occurrence of a match without patterns, counted from the record's first byte. */
  public Occurrence locate() {
    return regex == null ? new Occurrence(0, 0) : found().occurrence();
  }

  /** Returns whether the record's bytes are no longer needed. */
  public boolean isDecoded() {
    return record.isDecoded();
  }

  /** The record must have a match. */
  private RecordRegex.Found found() {
    if (found == null) {
      String text = record.text();
      found = requireNonNull(regex).find(text);
      if (found == null && retriesWithoutEnding) {
        found = regex.find(text.substring(0, text.length() - (text.endsWith("\r\n") ? 2 : 1)));
      }
    }
    return requireNonNull(found);
  }
}
