#pragma once

#include <algorithm>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// On hand less backorders. The two are never both positive.
class Stock {
 public:
  explicit Stock(Quantity net) : net_(net) {}

  [[nodiscard]] Quantity net() const { return net_; }
  [[nodiscard]] Quantity on_hand() const { return std::max<Quantity>(net_, 0); }
  [[nodiscard]] double changed_at() const { return changed_at_; }
  [[nodiscard]] Quantity backlog() const { return on_hand() - net_; }

  /// Tallies the level held since the last change, then changes it.
  void change(Quantity by, double now) {
    const double elapsed = now - changed_at_;
    on_hand_area += elapsed * static_cast<double>(on_hand());
    backlog_area += elapsed * static_cast<double>(backlog());
    changed_at_ = now;
    net_ += by;
  }

  double on_hand_area = 0;
  double backlog_area = 0;

 private:
  Quantity net_;
  double changed_at_ = 0;
};

/// A count whose area over time is tallied.
class Level {
 public:
  [[nodiscard]] Quantity units() const { return units_; }

  void change(Quantity by, double now, double& area) {
    area += (now - changed_at_) * static_cast<double>(units_);
    changed_at_ = now;
    units_ += by;
  }

 private:
  Quantity units_ = 0;
  double changed_at_ = 0;
};

}  // namespace stockproof::detail
