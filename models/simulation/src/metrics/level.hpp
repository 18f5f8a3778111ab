#pragma once

#include <utility>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// A number of units, and its integral over time.
class Level {
 public:
  explicit Level(Quantity units = 0) : units_(units) {}

  [[nodiscard]] Quantity units() const { return units_; }

  void change(Quantity by, double now) {
    area_ += static_cast<double>(units_) * (now - changed_at_);
    changed_at_ = now;
    units_ += by;
  }

  /// Since the last call.
  double take_area(double now) {
    change(0, now);
    return std::exchange(area_, 0);
  }

 private:
  Quantity units_;
  double changed_at_ = 0;
  double area_ = 0;
};

}  // namespace stockproof::detail
