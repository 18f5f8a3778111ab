#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "report/axis.hpp"
#include "report/chart.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWidth = 860;
constexpr double kLeft = 92;
constexpr double kRight = 680;
constexpr double kTop = 44;
constexpr double kBottom = 320;

// Okabe and Ito's colours. Each series also has a shape of its own.
constexpr std::array<const char*, 7> kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                              "#e69f00", "#56b4e9", "#000000"};
constexpr std::array<const char*, 4> kShapes{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
                                             "m-3.2-3.2h6.4v6.4h-6.4z", "m0-4.5l4.5 8h-9z",
                                             "m0-5l5 5l-5 5l-5-5z"};

// Close to viridis, whose lightness rises all along it.
std::string heat_colour(double share) {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}};
  const double place = std::clamp(share, 0.0, 0.9999) * 4;
  const auto stop = static_cast<std::size_t>(place);
  std::string colour = "#";
  for (std::size_t i = 0; i < 3; ++i)
    colour += fmt::format("{:02x}", std::lround(std::lerp(kStops[stop][i], kStops[stop + 1][i],
                                                          place - std::floor(place))));
  return colour;
}

// The least distance between two bars of a series; 0 if there are no bars.
double bar_pitch(const Chart& chart) {
  double pitch = HUGE_VAL;
  for (const ChartSeries& series : chart.series) {
    if (series.mark != Mark::kBars) continue;
    if (series.points.size() == 1) pitch = 1;
    for (std::size_t i = 1; i < series.points.size(); ++i)
      pitch = std::min(pitch, series.points[i].x - series.points[i - 1].x);
  }
  return std::isinf(pitch) ? 0 : pitch;
}

Axis x_axis_of(const Chart& chart) {
  if (!chart.categories.empty()) return {chart.categories, kLeft, kRight};
  const double reach = bar_pitch(chart);
  std::vector<double> values;
  for (const ChartSeries& series : chart.series) {
    for (const ChartPoint& point : series.points) values.push_back(point.x);
  }
  const Axis bare(values, kLeft, kRight, false);
  const double margin = 8 + std::min(bare.length_of(reach / 2), (kRight - kLeft) / 4);
  Axis axis(values, kLeft + margin, kRight - margin, false);
  if (chart.x_text) axis.label_with(chart.x_text);
  return axis;
}

Axis y_axis_of(const Chart& chart) {
  if (!chart.heat.rows.empty()) return {chart.heat.rows, kBottom, kTop};
  std::vector<double> values;
  for (const ChartSeries& series : chart.series) {
    if (series.mark == Mark::kBars) values.push_back(0);
    for (const ChartPoint& point : series.points)
      values.insert(values.end(), {point.y, point.low, point.high});
  }
  return {values, kBottom, kTop, true};
}

class Drawing {
 public:
  explicit Drawing(const Chart& chart)
      : chart_(chart), x_(x_axis_of(chart)), y_(y_axis_of(chart)) {}

  std::string finish() {
    std::size_t longest = 0;
    for (const auto& tick : x_.ticks()) longest = std::max(longest, tick.second.size());
    const bool slanted = 7.5 * static_cast<double>(longest * x_.ticks().size()) > kRight - kLeft;
    const double height =
        kBottom + 52 +
        (slanted ? 3.6 * static_cast<double>(std::min<std::size_t>(longest, 21)) : 0);
    add(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" role="img" aria-label="{2}" )"
        R"(font-family="sans-serif" font-size="12" fill="#222"><rect width="{0}" height="{1}" fill="#fff"/>)"
        R"(<text x="{3}" y="24" font-size="15" font-weight="bold">{2}</text>)",
        kWidth, height, escaped(shortened(chart_.title, 80)), kLeft);
    draw_axes(slanted, height);
    if (!chart_.heat.rows.empty()) draw_heat();
    for (std::size_t i = 0; i < chart_.series.size(); ++i) draw_series(i);
    return text_ + "</svg>";
  }

 private:
  template <class... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
  }

  void draw_axes(bool slanted, double height) {
    for (const auto& [value, label] : y_.ticks()) {
      const bool zero = value == 0 && chart_.heat.rows.empty();
      add(R"(<path d="M{} {:.1f}H{}" stroke="{}"/><text x="{}" y="{:.1f}" text-anchor="end">{}</text>)",
          kLeft, y_.at(value), kRight, zero ? "#777" : "#e6e6e6", kLeft - 6, y_.at(value) + 4,
          escaped(shortened(label, 10)));
    }
    for (const auto& [value, label] : x_.ticks()) {
      add(R"svg(<path d="M{0:.1f} {1}v4" stroke="#777"/><text transform="translate({0:.1f} {2}) rotate({3})" text-anchor="{4}">{5}</text>)svg",
          x_.at(value), kBottom, kBottom + 18, slanted ? -30 : 0, slanted ? "end" : "middle",
          escaped(label));
    }
    add(R"(<path d="M{} {}V{}H{}" stroke="#777" fill="none"/>)", kLeft, kTop, kBottom, kRight);
    add(R"(<text class="axis" x="{}" y="{}" text-anchor="middle" font-size="13">{}</text>)",
        (kLeft + kRight) / 2, height - 10, escaped(shortened(chart_.x_label, 80)));
    add(R"svg(<text class="axis" transform="translate(16 {}) rotate(-90)" text-anchor="middle" font-size="13">{}</text>)svg",
        (kTop + kBottom) / 2, escaped(shortened(chart_.y_label, 46)));
  }

  void draw_heat() {
    const HeatMap& heat = chart_.heat;
    const Axis scale(heat.values, 0, 1, false);
    const std::size_t columns = chart_.categories.size();
    text_ += R"(<g shape-rendering="crispEdges">)";
    for (std::size_t i = 0; i < heat.values.size(); ++i) {
      if (!std::isfinite(heat.values[i])) continue;
      const std::size_t row = i / columns;
      add(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}" data-tip="{}, {}: {}"/>)",
          x_.at(static_cast<double>(i % columns) - 0.5), y_.at(static_cast<double>(row) + 0.5),
          x_.length_of(1) + 0.2, 0.2 - y_.length_of(1), heat_colour(scale.at(heat.values[i])),
          escaped(shortened(chart_.categories[i % columns], 30)),
          escaped(shortened(heat.rows[row], 30)), format_number(heat.values[i]));
    }
    constexpr int kShades = 32;
    constexpr double kLength = kBottom - kTop - 20;
    for (int shade = 0; shade < kShades; ++shade) {
      add(R"(<rect x="{}" y="{}" width="16" height="{}" fill="{}"/>)", kRight + 16,
          kBottom - kLength * (shade + 1) / kShades, kLength / kShades,
          heat_colour((shade + 0.5) / kShades));
    }
    add(R"(</g><text x="{}" y="{}">{}</text>)", kRight + 16, kTop + 8,
        escaped(shortened(heat.label, 23)));
    for (const auto& [value, label] : scale.ticks())
      add(R"(<text x="{}" y="{:.1f}">{}</text>)", kRight + 38,
          kBottom + 4 - kLength * scale.at(value), label);
  }

  [[nodiscard]] std::string tip_of(const ChartSeries& series, const ChartPoint& point) const {
    std::string tip = series.name.empty() ? "" : series.name + ", ";
    if (!point.tip.empty()) return escaped(tip + point.tip);
    tip += chart_.categories.empty()
               ? "at " + (chart_.x_text ? chart_.x_text(point.x) : format_number(point.x))
               : chart_.categories.at(static_cast<std::size_t>(point.x));
    tip += ": " + format_number(point.y);
    if (std::isfinite(point.high - point.low))
      tip += fmt::format(" ({} to {})", format_number(point.low), format_number(point.high));
    return escaped(tip);
  }

  void draw_line(const std::vector<ChartPoint>& points, Mark mark, const char* colour) {
    const bool steps = mark == Mark::kSteps || mark == Mark::kDashedSteps;
    std::string line;
    std::string upper;
    std::string lower;
    for (const ChartPoint& point : points) {
      const double x = x_.at(point.x);
      line += steps && !line.empty()
                  ? fmt::format("H{:.1f}V{:.1f}", x, y_.at(point.y))
                  : fmt::format("{}{:.1f} {:.1f}", line.empty() ? 'M' : 'L', x, y_.at(point.y));
      if (!std::isfinite(point.high - point.low)) continue;
      upper += fmt::format("{:.1f},{:.1f} ", x, y_.at(point.high));
      lower.insert(0, fmt::format("{:.1f},{:.1f} ", x, y_.at(point.low)));
    }
    if (!upper.empty())
      add(R"(<polygon points="{}{}" fill="{}" opacity=".14"/>)", upper, lower, colour);
    add(R"(<path d="{}" fill="none" stroke="{}" {}/>)", line, colour, stroke_of(mark));
  }

  static const char* stroke_of(Mark mark) {
    return mark == Mark::kDashes || mark == Mark::kDashedSteps
               ? R"(stroke-width="1.1" stroke-dasharray="4 3")"
               : R"(stroke-width="1.8")";
  }

  void draw_series(std::size_t index) {
    const ChartSeries& series = chart_.series[index];
    const char* const colour = kColours[index % kColours.size()];
    const char* const shape = kShapes[index % kShapes.size()];
    std::vector<ChartPoint> points = series.points;
    std::erase_if(points,
                  [](const ChartPoint& point) { return !std::isfinite(point.x + point.y); });
    const bool is_line = series.mark != Mark::kPoints && series.mark != Mark::kBars;
    if (is_line) draw_line(points, series.mark, colour);
    // Within a category, the series stand side by side.
    const auto sharing =
        static_cast<double>(chart_.categories.empty() || is_line ? 1 : chart_.series.size());
    const double width = std::min(
        70.0, 0.8 * x_.length_of(chart_.categories.empty() ? bar_pitch(chart_) : 1) / sharing);
    const double shift = sharing > 1 ? (static_cast<double>(index) - (sharing - 1) / 2) * width : 0;
    const std::size_t stride = is_line ? 1 + points.size() / 14 : 1;
    add(R"(<g fill="{}">)", colour);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const ChartPoint& point = points[i];
      const double x = x_.at(point.x) + shift;
      if (series.mark == Mark::kBars) {
        add(R"(<path d="M{:.1f} {:.1f}h{:.1f}V{:.1f}h{:.1f}z" opacity=".6")", x - width / 2,
            y_.at(0), width, y_.at(point.y), -width);
      } else if (series.mark == Mark::kPoints || (series.mark == Mark::kLine && i % stride == 0)) {
        add(R"(<path d="M{:.1f} {:.1f}{}")", x, y_.at(point.y), shape);
      } else {
        add(R"(<path d="M{:.1f} {:.1f}h.1")", x, y_.at(point.y));  // unseen, but there to point at
      }
      add(R"( data-tip="{}"/>)", tip_of(series, point));
      if (is_line || !std::isfinite(point.high - point.low)) continue;
      add(R"(<path d="M{0:.1f} {1:.1f}h6m-3 0V{2:.1f}m-3 0h6" fill="none" stroke="{3}"/>)", x - 3,
          y_.at(point.low), y_.at(point.high), series.mark == Mark::kBars ? "#222" : colour);
    }
    text_ += "</g>";
    if (series.name.empty()) return;
    const double y = kTop + 6 + 20 * static_cast<double>(index);
    if (is_line)
      add(R"(<path d="M{} {}h22" stroke="{}" {}/>)", kRight + 12, y, colour,
          stroke_of(series.mark));
    if (series.mark == Mark::kBars)
      add(R"(<path d="M{} {}h14v12h-14z" fill="{}" opacity=".6"/>)", kRight + 16, y - 6, colour);
    if (series.mark == Mark::kPoints || series.mark == Mark::kLine)
      add(R"(<path d="M{} {}{}" fill="{}"/>)", kRight + 23, y, shape, colour);
    add(R"(<text x="{}" y="{}">{}</text>)", kRight + 40, y + 4,
        escaped(shortened(series.name, 19)));
  }

  const Chart& chart_;
  Axis x_;
  Axis y_;
  std::string text_;
};

}  // namespace

std::string as_svg(const Chart& chart) {
  return Drawing(chart).finish();
}

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : printable(text)) {
    safe += std::string_view("&<>\"'").find(c) == std::string_view::npos
                ? std::string(1, c)
                : fmt::format("&#{};", int{c});
  }
  return safe;
}

}  // namespace stockproof::detail
