#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace stockproof::detail {

/// From values to places on the page, with labelled ticks.
class Axis {
 public:
  /// Widens the range to round numbers if `padded`.
  Axis(const std::vector<double>& values, double from, double to, bool padded);
  Axis(const std::vector<std::string>& categories, double from, double to);

  /// Gives the ticks other words than their numbers.
  void label_with(const std::function<std::string(double)>& text) {
    for (auto& [value, label] : ticks_) label = text(value);
  }

  [[nodiscard]] double at(double value) const {
    return from_ + (value - least_) / (most_ - least_) * (to_ - from_);
  }
  [[nodiscard]] double length_of(double span) const { return at(least_ + span) - from_; }
  [[nodiscard]] const std::vector<std::pair<double, std::string>>& ticks() const { return ticks_; }

 private:
  double from_;
  double to_;
  double least_;
  double most_;
  std::vector<std::pair<double, std::string>> ticks_;
};

/// Cut between two letters, with an ellipsis.
std::string shortened(const std::string& text, std::size_t letters);

}  // namespace stockproof::detail
