#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "ring.hpp"
#include "stock/shelf.hpp"

namespace stockproof::detail {

/// For a fixed life. Units leave in the order they came, by sale or by expiry, so two running
/// counts tell which are left, and a sale touches no batch.
class FifoShelf final : public Shelf {
 public:
  FifoShelf(double life, Timing timing)
      : life_(life), last_period_(round_up(life) - 1), timing_(timing) {}

  double receive(Quantity units, double now) override {
    // Looking for empty batches costs more than letting a few reach their end.
    while (batches_.size() >= kFewBatches && left_of(batches_.front()) <= 0) batches_.pop_front();
    return add(units,
               timing_.has_whole_deliveries ? now + last_period_ : timing_.end_of_life(now, life_));
  }

  double receive_aged(Quantity units, double life, double now) override {
    return add(units, timing_.end_of_life(now, std::min(life, life_)));
  }

  void issue(Quantity units) override { gone_ += units; }

  Expiry expire(double now) override {
    Quantity expired = 0;
    for (; !batches_.empty() && batches_.front().end <= now; batches_.pop_front())
      expired = left_of(batches_.front());
    expired = std::max<Quantity>(expired, 0);
    issue(expired);
    return {expired, batches_.empty() ? kNever : batches_.front().end};
  }

  [[nodiscard]] Quantity count() const override { return static_cast<Quantity>(received_ - gone_); }

  void count_by_life(std::span<Quantity> counts, double now) const override {
    Quantity counted = 0;
    for (std::size_t i = 0; i < batches_.size(); ++i) {
      const Quantity left = std::max<Quantity>(0, left_of(batches_[i]));
      counts[static_cast<std::size_t>(batches_[i].end - now)] +=
          left - std::exchange(counted, left);
    }
  }

  void list_lots(std::vector<Lot>& lots, double start) const override {
    Quantity listed = 0;
    for (std::size_t i = 0; i < batches_.size(); ++i) {
      const Quantity left = left_of(batches_[i]);
      if (left > listed)
        lots.push_back({batches_[i].end - start, left - std::exchange(listed, left)});
    }
  }

 private:
  static constexpr std::size_t kFewBatches = 2;

  struct Batch {
    double end;
    std::uint64_t received;  // up to its last unit
  };

  double add(Quantity units, double end) {
    batches_.push_back({end, received_ += units});
    return batches_.front().end;
  }

  // Of it and those before. The counts may wrap round, but their difference cannot.
  [[nodiscard]] Quantity left_of(const Batch& batch) const {
    return static_cast<Quantity>(batch.received - gone_);
  }

  double life_;
  double last_period_;  // of a life, counting from 0; it spares a rounding for each batch
  Timing timing_;
  std::uint64_t received_ = 0;
  std::uint64_t gone_ = 0;
  Ring<Batch> batches_;
};

}  // namespace stockproof::detail
