package dev.lookback.jobs.file;

/** Decides which lines of one file belong to the record before them. It is given each line once. */
interface LineJoining {
  /** What a line is to the record before it. */
  enum Role {
    /** It begins a new record. */
    BEGINS,
    /** It continues the record, unless blank lines are between the two. */
    CONTINUES,
    /** It continues the record, and so do the blank lines before it. */
    RESUMES,
    /** It is blank, and the next line that is not decides. */
    BLANK
  }

  Role roleOf(byte[] line);
}
