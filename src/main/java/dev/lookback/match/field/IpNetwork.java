package dev.lookback.match.field;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An IPv4 or IPv6 network. An address is a network whose prefix is all of it. The JDK's parser is
 * not used, because it may ask a name server.
 *
 * @param high the first 64 bits; an IPv4 address takes the first 32 of them
 * @param low the other 64 bits
 * @param prefix how many leading bits an address must share with these
 */
public record IpNetwork(boolean isV6, long high, long low, int prefix) {
  private static final int MAX_CHARS = 100;
  private static final int V6_GROUPS = 8;

  /** Reads an address with an optional "/prefix", or returns null. */
  public static @Nullable IpNetwork parse(String text) {
    int slash = text.indexOf('/');
    IpNetwork address = parseAddress(slash < 0 ? text : text.substring(0, slash));
    if (address == null || slash < 0) {
      return address;
    }
    int prefix = smallNumber(text, slash + 1, text.length());
    return prefix < 0 || prefix > address.prefix
        ? null
        : new IpNetwork(address.isV6, address.high, address.low, prefix);
  }

  /** Reads an address, or returns null. An IPv6 zone such as "%eth0" is ignored. */
  public static @Nullable IpNetwork parseAddress(String text) {
    if (text.length() > MAX_CHARS) {
      return null;
    }
    if (text.indexOf(':') >= 0) {
      int zone = text.indexOf('%');
      return parseV6(zone < 0 || zone == text.length() - 1 ? text : text.substring(0, zone));
    }
    long bits = parseV4(text);
    return bits < 0 ? null : new IpNetwork(false, bits << Integer.SIZE, 0, Integer.SIZE);
  }

  public boolean contains(IpNetwork address) {
    int shared =
        high != address.high
            ? Long.numberOfLeadingZeros(high ^ address.high)
            : Long.SIZE + Long.numberOfLeadingZeros(low ^ address.low);
    return isV6 == address.isV6 && shared >= prefix;
  }

  /**
   * Returns the text with which all its addresses begin. For IPv6, which has many spellings, it is
   * empty.
   */
  public String commonBeginning() {
    StringBuilder text = new StringBuilder();
    for (int bits = Byte.SIZE; !isV6 && bits <= prefix; bits += Byte.SIZE) {
      text.append(high >>> (Long.SIZE - bits) & 0xFF).append(bits < Integer.SIZE ? "." : "");
    }
    return text.toString();
  }

  /** Returns the 32 bits, or -1. */
  private static long parseV4(String text) {
    long bits = 0;
    int start = 0;
    for (int part = 0; part < Integer.BYTES; part++) {
      int end = part == Integer.BYTES - 1 ? text.length() : text.indexOf('.', start);
      int octet = smallNumber(text, start, end);
      if (octet < 0 || octet > 0xFF) {
        return -1;
      }
      bits = bits << Byte.SIZE | octet;
      start = end + 1;
    }
    return bits;
  }

  /**
   * Reads up to three digits without a leading zero, which some programs take for octal. Returns -1
   * if it cannot.
   */
  private static int smallNumber(String text, int start, int end) {
    if (end <= start || end - start > 3 || (text.charAt(start) == '0' && end - start > 1)) {
      return -1;
    }
    int number = 0;
    for (int at = start; at < end; at++) {
      if (text.charAt(at) < '0' || text.charAt(at) > '9') {
        return -1;
      }
      number = 10 * number + text.charAt(at) - '0';
    }
    return number;
  }

  private static @Nullable IpNetwork parseV6(String text) {
    int gap = text.indexOf("::");
    List<Integer> groups = groupsOf(gap < 0 ? text : text.substring(0, gap), gap < 0);
    List<Integer> afterGap = gap < 0 ? List.of() : groupsOf(text.substring(gap + 2), true);
    if (groups == null || afterGap == null) {
      return null;
    }
    int missing = V6_GROUPS - groups.size() - afterGap.size();
    if (gap < 0 ? missing != 0 : missing < 1) {
      return null;
    }
    groups.addAll(Collections.nCopies(missing, 0));
    groups.addAll(afterGap);
    ByteBuffer bits = ByteBuffer.allocate(2 * Long.BYTES);
    groups.forEach(group -> bits.putShort(group.shortValue()));
    return new IpNetwork(true, bits.getLong(0), bits.getLong(Long.BYTES), 2 * Long.SIZE);
  }

  private static @Nullable List<Integer> groupsOf(String text, boolean mayEndInV4) {
    List<Integer> groups = new ArrayList<>();
    String[] parts = text.isEmpty() ? new String[0] : text.split(":", -1);
    for (int i = 0; i < parts.length; i++) {
      long v4 = mayEndInV4 && i == parts.length - 1 ? parseV4(parts[i]) : -1;
      if (v4 >= 0) {
        groups.add((int) (v4 >>> Short.SIZE));
        groups.add((int) (v4 & 0xFFFF));
      } else if (!parts[i].isEmpty()
          && parts[i].length() <= 4
          && parts[i].chars().allMatch(HexFormat::isHexDigit)) {
        groups.add(HexFormat.fromHexDigits(parts[i]));
      } else {
        return null;
      }
    }
    return groups;
  }
}
