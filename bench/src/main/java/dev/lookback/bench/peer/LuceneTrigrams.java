package dev.lookback.bench.peer;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.BytesTermAttribute;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.LogByteSizeMergePolicy;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.search.Weight;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.BytesRef;

/**
 * An in-memory Lucene index in which each line is a document, indexed by its byte trigrams and
 * their positions.
 *
 * <p>It is tuned for speed: it has no norms, stored text, scores or compound files, and reuses one
 * document object. Merges keep Lucene's segments in order of time. They run on the caller's thread,
 * so that both sides of a comparison use one core.
 */
public final class LuceneTrigrams implements Closeable {
  private static final String TEXT = "text";
  private static final String OFFSET = "offset";
  private static final int GRAM = 3;

  /** What the index is set up for. Each benchmark uses the setup in which Lucene does best. */
  public enum Tuning {
    /** Text alone, with no offsets: lines can be added, but never deleted. */
    INGEST,
    /** Lines have offsets, by which old ones are deleted. No sorting. */
    SLIDING,
    /** Segments are sorted newest first, so that a search for the newest lines stops early. */
    NEWEST_FIRST
  }

  private final IndexWriter writer;
  private final Trigrams trigrams = new Trigrams();
  private final LongField offset = new LongField(OFFSET, 0, Field.Store.NO);
  private final List<Field> document;
  private IndexSearcher searcher;
  private long deletedUpTo;

  /** Creates an empty index. */
  public LuceneTrigrams(Tuning tuning) throws IOException {
    LogByteSizeMergePolicy merges = new LogByteSizeMergePolicy();
    merges.setNoCFSRatio(0);
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setRAMBufferSizeMB(64)
            .setUseCompoundFile(false)
            .setCommitOnClose(false)
            .setMergePolicy(merges)
            .setMergeScheduler(new SerialMergeScheduler());
    if (tuning == Tuning.NEWEST_FIRST) {
      config.setIndexSort(
          new Sort(LongField.newSortField(OFFSET, true, SortedNumericSelector.Type.MIN)));
    }
    writer = new IndexWriter(new ByteBuffersDirectory(), config);
    FieldType type = new FieldType();
    type.setIndexOptions(IndexOptions.DOCS_AND_FREQS_AND_POSITIONS);
    type.setOmitNorms(true);
    type.freeze();
    Field text = new Field(TEXT, trigrams, type);
    document = tuning == Tuning.INGEST ? List.of(text) : List.of(text, offset);
    searcher = new IndexSearcher(DirectoryReader.open(writer));
  }

  /** Adds the line {@code stream[from, to)}. */
  public void add(byte[] stream, int from, int to) throws IOException {
    trigrams.term.bytes = stream;
    trigrams.next = from;
    trigrams.end = to;
    offset.setLongValue(from);
    writer.addDocument(document);
  }

  /** Returns how many lines the index holds. */
  public int lineCount() {
    return writer.getDocStats().numDocs;
  }

  /** Deletes the lines that begin before an offset, and makes all others searchable. */
  public void refresh(long windowStart) throws IOException {
    writer.deleteDocuments(LongPoint.newRangeQuery(OFFSET, deletedUpTo, windowStart - 1));
    deletedUpTo = windowStart;
    IndexReader previous = searcher.getIndexReader();
    searcher = new IndexSearcher(DirectoryReader.open(writer));
    searcher.setQueryCache(null);
    previous.close();
  }

  /** Returns the offsets of the newest lines that hold a pattern, under {@code NEWEST_FIRST}. */
  public List<Long> newestLines(byte[] pattern, int limit) throws IOException {
    Weight weight =
        searcher.createWeight(searcher.rewrite(phrase(pattern)), ScoreMode.COMPLETE_NO_SCORES, 1);
    List<Long> lines = new ArrayList<>();
    List<LeafReaderContext> leaves = searcher.getIndexReader().leaves();
    for (int i = leaves.size() - 1; i >= 0 && lines.size() < limit; i--) {
      Scorer scorer = weight.scorer(leaves.get(i));
      if (scorer == null) {
        continue;
      }
      Bits live = leaves.get(i).reader().getLiveDocs();
      SortedNumericDocValues offsets = leaves.get(i).reader().getSortedNumericDocValues(OFFSET);
      DocIdSetIterator matches = scorer.iterator();
      while (lines.size() < limit && matches.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
        if ((live == null || live.get(matches.docID())) && offsets.advanceExact(matches.docID())) {
          lines.add(offsets.nextValue());
        }
      }
    }
    return lines;
  }

  /** Returns how many lines hold a pattern. */
  public int countLines(byte[] pattern) throws IOException {
    return searcher.count(phrase(pattern));
  }

  /**
   * Returns a phrase of just enough trigrams to cover the pattern. That proves a match, and the
   * overlapping trigrams between them would only add seeks.
   */
  private static PhraseQuery phrase(byte[] pattern) {
    PhraseQuery.Builder phrase = new PhraseQuery.Builder();
    for (int start = 0; start < pattern.length; start += GRAM) {
      int position = Math.min(start, pattern.length - GRAM);
      phrase.add(new Term(TEXT, new BytesRef(pattern, position, GRAM)), position);
    }
    return phrase.build();
  }

  @Override
  public void close() throws IOException {
    searcher.getIndexReader().close();
    writer.close();
  }

  /** Yields the trigrams of a line straight from its bytes, without decoding or copying them. */
  private static final class Trigrams extends TokenStream {
    private final BytesTermAttribute attribute = addAttribute(BytesTermAttribute.class);
    private final BytesRef term = new BytesRef(new byte[GRAM]);
    private int next;
    private int end;

    @Override
    public boolean incrementToken() {
      if (next + GRAM > end) {
        return false;
      }
      clearAttributes();
      term.offset = next++;
      attribute.setBytesRef(term);
      return true;
    }
  }
}
