#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "network_model.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {

/// What `Observation::profile` shows, for a node in periods with a constant lead time.
class AgeProfile {
 public:
  explicit AgeProfile(const Node& node)
      : ages_(std::max<Quantity>(life_periods(node).value_or(0), 1)),
        lead_(lead_periods(node).value_or(0)),
        entries_(ages_) {
    entries_.insert(entries_.end(), node.initial.pipeline.begin(), node.initial.pipeline.end());
    entries_.resize(entries_.size() + lead_ + 2);
  }

  [[nodiscard]] std::span<const Quantity> entries() const { return entries_; }

  /// At each period's review. `shelf` is null for stock that keeps.
  void update(double now, Quantity net, const Shelf* shelf) {
    const std::span<Quantity> ages(entries_.data(), ages_);
    if (now > 0) {  // what was due in one period has come
      std::shift_left(entries_.begin() + std::ssize(ages), entries_.end(), 1);
      entries_.back() = 0;
    }
    std::ranges::fill(ages, 0);
    if (shelf != nullptr && net > 0) {
      shelf->count_by_life(ages, now);
    } else {
      ages.front() = net;
    }
  }

  void add_order(Quantity units) {
    if (lead_ > 0) entries_[ages_ + lead_ - 1] += units;
  }

 private:
  std::size_t ages_;
  std::size_t lead_;
  std::vector<Quantity> entries_;
};

}  // namespace stockproof::detail
