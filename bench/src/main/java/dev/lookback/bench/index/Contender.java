package dev.lookback.bench.index;

import dev.lookback.bench.peer.ByteRing;
import dev.lookback.bench.peer.LuceneTrigrams;
import dev.lookback.bench.peer.StringRing;
import dev.lookback.index.IndexPolicy;
import dev.lookback.index.IndexSettings;
import dev.lookback.index.SlidingWindowIndex;
import java.io.IOException;

/**
 * One of the compared ways to keep a feed's window and count patterns in it. Each implementation
 * has its own loop over the records.
 */
interface Contender {
  /** Takes in the records {@code [from, to)}, one at a time. */
  void take(int from, int to) throws IOException;

  long count(byte[] pattern) throws IOException;

  /** The contenders by name. */
  enum Kind {
    EAGER("Lookback, eager"),
    ADAPTIVE("Lookback, adaptive"),
    INDEX_OF("ring, String.indexOf"),
    OWN_SCAN("ring, Lookback's scan"),
    LUCENE("Lucene trigrams");

    final String caption;

    Kind(String caption) {
      this.caption = caption;
    }

    Contender create(Feed feed) throws IOException {
      return switch (this) {
        case EAGER -> new Index(feed, IndexPolicy.EAGER);
        case ADAPTIVE -> new Index(feed, IndexPolicy.ADAPTIVE);
        case INDEX_OF -> new IndexOf(feed, new StringRing(Feed.WINDOW));
        case OWN_SCAN -> new OwnScan(feed, new ByteRing(Feed.WINDOW));
        case LUCENE -> new Lucene(feed);
      };
    }
  }

  /** The index under one policy. */
  record Index(Feed feed, SlidingWindowIndex index) implements Contender {
    Index(Feed feed, IndexPolicy policy) {
      this(feed, new SlidingWindowIndex(IndexSettings.of(Feed.WINDOW).withPolicy(policy)));
    }

    @Override
    public void take(int from, int to) {
      feed.appendTo(index, from, to);
    }

    @Override
    public long count(byte[] pattern) {
      return index.count(pattern);
    }
  }

  /** The JDK's scan. */
  record IndexOf(Feed feed, StringRing ring) implements Contender {
    @Override
    public void take(int from, int to) {
      for (int record = from; record < to; record++) {
        ring.append(feed.bytes(), feed.starts()[record], feed.starts()[record + 1]);
      }
    }

    @Override
    public long count(byte[] pattern) {
      return ring.count(pattern);
    }
  }

  /** A ring buffer searched with Lookback's own scan, without the index. */
  record OwnScan(Feed feed, ByteRing ring) implements Contender {
    @Override
    public void take(int from, int to) {
      for (int record = from; record < to; record++) {
        ring.append(feed.bytes(), feed.starts()[record], feed.starts()[record + 1]);
      }
    }

    @Override
    public long count(byte[] pattern) {
      return ring.count(pattern);
    }
  }

  /**
   * Lucene with a trigram index. It refreshes before each query, because a query must see all text
   * so far. It counts matching lines, which is less work than counting occurrences.
   */
  final class Lucene implements Contender {
    private final Feed feed;
    private final LuceneTrigrams lucene = new LuceneTrigrams(LuceneTrigrams.Tuning.SLIDING);
    private int length;

    Lucene(Feed feed) throws IOException {
      this.feed = feed;
    }

    @Override
    public void take(int from, int to) throws IOException {
      feed.addTo(lucene, from, to);
      length = feed.starts()[to];
    }

    @Override
    public long count(byte[] pattern) throws IOException {
      lucene.refresh(length - Feed.WINDOW);
      return lucene.countLines(pattern);
    }
  }
}
