#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace stockproof::detail {

struct ChartPoint {
  double x = 0;
  double y = 0;
  double low = NAN;  ///< of a whisker, or a line's band
  double high = NAN;
  std::string tip;  ///< shown on hover, in place of the two values
};

enum class Mark { kLine, kDashes, kSteps, kDashedSteps, kPoints, kBars };

struct ChartSeries {
  std::string name;
  Mark mark = Mark::kLine;
  std::vector<ChartPoint> points;
};

struct HeatMap {
  std::string label;
  std::vector<std::string> rows;  ///< from the bottom
  std::vector<double> values;     ///< by row, and then category; NaN for none
};

struct Chart {
  std::string title;
  std::string caption;
  std::string x_label;
  std::string y_label;
  std::vector<ChartSeries> series;
  std::vector<std::string> categories;        ///< if there are any, x counts through them
  HeatMap heat;                               ///< in place of the series
  std::function<std::string(double)> x_text;  ///< for a time that has a date
};

using Charts = std::vector<Chart>;

/// An element that also stands alone as a file.
std::string as_svg(const Chart& chart);

/// Safe as the text of an element or a quoted attribute.
std::string escaped(std::string_view text);

}  // namespace stockproof::detail
