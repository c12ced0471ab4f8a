package dev.lookback.bench.harness;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** A line chart as SVG. */
public final class Plot {
  private static final int WIDTH = 760;
  private static final int HEIGHT = 420;
  private static final int LEFT = 80;
  private static final int RIGHT = 580;
  private static final int TOP = 45;
  private static final int BOTTOM = 360;
  private static final int MAX_TICKS = 10;

  /** Colours that stay apart for colour-blind readers. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

  /** How an axis is divided. A logarithmic one takes only positive values. */
  public enum Scale {
    LINEAR,
    LOG
  }

  /** An axis and its caption. */
  public record Axis(String label, Scale scale) {
    private double place(double value) {
      return scale == Scale.LOG ? Math.log10(value) : value;
    }

    private String tickLabel(double place) {
      return Run.rounded(scale == Scale.LOG ? Math.pow(10, place) : place);
    }
  }

  private record Line(String name, double[] xs, double[] ys) {}

  /**
   * The ticks of an axis. They stand at the multiples {@code first} to {@code last} of {@code
   * step}, and run from the pixel {@code start} to the pixel {@code end}.
   */
  private record Ticks(Axis axis, double step, long first, long last, int start, int end) {
    double pixel(double place) {
      return start + (end - start) * (place / step - first) / (last - first);
    }
  }

  private final String title;
  private final Axis horizontal;
  private final Axis vertical;
  private final List<Line> lines = new ArrayList<>();

  /** Creates a plot without lines. */
  public Plot(String title, Axis horizontal, Axis vertical) {
    this.title = title;
    this.horizontal = horizontal;
    this.vertical = vertical;
  }

  /** Adds a line through the points {@code (xs[i], ys[i])}. */
  public Plot line(String name, double[] xs, double[] ys) {
    lines.add(new Line(name, xs.clone(), ys.clone()));
    return this;
  }

  String toSvg() {
    Ticks across = ticks(horizontal, Line::xs, LEFT, RIGHT);
    Ticks up = ticks(vertical, Line::ys, BOTTOM, TOP);
    StringBuilder svg = new StringBuilder();
    svg.append("<svg xmlns='http://www.w3.org/2000/svg' font-family='sans-serif' font-size='12'")
        .append(" width='" + WIDTH + "' height='" + HEIGHT + "'>\n")
        .append("<rect width='100%' height='100%' fill='white'/>\n")
        .append(text(LEFT, TOP - 20, "font-size='15'", title))
        .append(text((LEFT + RIGHT) / 2.0, BOTTOM + 42, "text-anchor='middle'", horizontal.label()))
        .append(
            text(
                -(TOP + BOTTOM) / 2.0,
                20,
                "text-anchor='middle' transform='rotate(-90)'",
                vertical.label()));
    for (long tick = across.first(); tick <= across.last(); tick++) {
      double place = tick * across.step();
      double x = across.pixel(place);
      svg.append(polyline(point(x, TOP) + point(x, BOTTOM), "#dddddd", 1))
          .append(text(x, BOTTOM + 18, "text-anchor='middle'", horizontal.tickLabel(place)));
    }
    for (long tick = up.first(); tick <= up.last(); tick++) {
      double place = tick * up.step();
      double y = up.pixel(place);
      svg.append(polyline(point(LEFT, y) + point(RIGHT, y), "#dddddd", 1))
          .append(text(LEFT - 6, y + 4, "text-anchor='end'", vertical.tickLabel(place)));
    }
    for (int i = 0; i < lines.size(); i++) {
      Line line = lines.get(i);
      String colour = COLOURS.get(i % COLOURS.size());
      StringBuilder points = new StringBuilder();
      for (int j = 0; j < line.xs().length; j++) {
        points.append(
            point(
                across.pixel(horizontal.place(line.xs()[j])),
                up.pixel(vertical.place(line.ys()[j]))));
      }
      int y = TOP + 10 + 20 * i;
      svg.append(polyline(points.toString(), colour, 2))
          .append(polyline(point(RIGHT + 14, y) + point(RIGHT + 34, y), colour, 2))
          .append(text(RIGHT + 40, y + 4, "", line.name()));
    }
    return svg.append("</svg>\n").toString();
  }

  private Ticks ticks(Axis axis, Function<Line, double[]> values, int start, int end) {
    DoubleSummaryStatistics places =
        lines.stream()
            .flatMapToDouble(line -> Arrays.stream(values.apply(line)))
            .map(axis::place)
            .summaryStatistics();
    if (!Double.isFinite(places.getMax() - places.getMin())) {
      throw new IllegalArgumentException("cannot plot the values of " + axis.label());
    }
    double step = 1;
    if (axis.scale() == Scale.LINEAR && places.getMax() > places.getMin()) {
      double least = (places.getMax() - places.getMin()) / MAX_TICKS;
      double power = Math.pow(10, Math.floor(Math.log10(least)));
      step = power * (least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    }
    long first = (long) Math.floor(places.getMin() / step);
    long last = Math.max(first + 1, (long) Math.ceil(places.getMax() / step));
    return new Ticks(axis, step, first, last, start, end);
  }

  private static String point(double x, double y) {
    return String.format(Locale.ROOT, "%.1f,%.1f ", x, y);
  }

  private static String polyline(String points, String colour, int width) {
    return "<polyline fill='none' stroke='%s' stroke-width='%s' points='%s'/>\n"
        .formatted(colour, width, points.strip());
  }

  private static String text(double x, double y, String attributes, String content) {
    String escaped = content.replace("&", "&amp;").replace("<", "&lt;");
    return String.format(
        Locale.ROOT, "<text x='%.1f' y='%.1f' %s>%s</text>\n", x, y, attributes, escaped);
  }
}
