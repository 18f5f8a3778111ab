#pragma once

#include <algorithm>
#include <cmath>

#include "metrics/tally.hpp"
#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// On hand less backorders. The two are never both positive.
class NetStock {
 public:
  explicit NetStock(Quantity net) : net_(net) {}

  [[nodiscard]] Quantity net() const { return net_; }
  [[nodiscard]] Quantity on_hand() const { return std::max<Quantity>(net_, 0); }
  [[nodiscard]] Quantity backlog() const { return on_hand() - net_; }

  /// Tallies the level held since the last change, then changes it.
  void change(Quantity by, double now) {
    hold(static_cast<double>(net_), now);
    net_ += by;
  }

  /// The two halves of `change`, for a caller that follows the level itself.
  void hold(double level, double until) {
    const double area = level * (until - changed_at_);
    net_area_ += area;
    gross_area_ += std::abs(area);  // no branch, as there would be for each sign
    changed_at_ = until;
  }
  void set(Quantity net) { net_ = net; }

  void move_areas_to(Tally& tally, double now) {
    change(0, now);
    tally.on_hand_area = std::max(0.0, gross_area_ + net_area_) / 2;
    tally.backlog_area = std::max(0.0, gross_area_ - net_area_) / 2;
    net_area_ = gross_area_ = 0;
  }

 private:
  Quantity net_;
  double net_area_ = 0;
  double gross_area_ = 0;
  double changed_at_ = 0;
};

}  // namespace stockproof::detail
