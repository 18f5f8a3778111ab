#include <algorithm>

#include "ring.hpp"
#include "shelves/shelf.hpp"

namespace stockproof::detail {
namespace {

/// Batches expire in the order they came, so only the oldest is watched.
class FixedLifeShelf final : public Shelf {
 public:
  FixedLifeShelf(double life, Issue issue, Ageing ageing)
      : life_(life), issue_(issue), ageing_(ageing) {}

  double receive(Quantity sold, Quantity units, double now) override {
    issue(sold);
    return receive_aged(units, life_, now);
  }

  double receive_aged(Quantity units, double life, double now) override {
    batches_.push_back({ageing_.end(now, std::min(life, life_)), units});
    return batches_.front().end;
  }

  void issue(Quantity units) override {
    while (units > 0) {
      Batch& batch = issue_ == Issue::kFifo ? batches_.front() : batches_.back();
      const Quantity taken = std::min(units, batch.units);
      units -= taken;
      batch.units -= taken;
      if (batch.units > 0) break;
      if (issue_ == Issue::kFifo) {
        batches_.pop_front();
      } else {
        batches_.pop_back();
      }
    }
  }

  Expiry expire(Quantity sold, double now) override {
    issue(sold);
    Quantity expired = 0;
    for (; !batches_.empty() && batches_.front().end <= now; batches_.pop_front())
      expired += batches_.front().units;
    return {expired, batches_.empty() ? kNever : batches_.front().end};
  }

  void count_by_life(std::span<Quantity> counts, double now) const override {
    for (std::size_t i = 0; i < batches_.size(); ++i)
      counts[static_cast<std::size_t>(batches_[i].end - now)] += batches_[i].units;
  }

 private:
  struct Batch {
    double end;
    Quantity units;
  };

  double life_;
  Issue issue_;
  Ageing ageing_;
  Ring<Batch> batches_;
};

}  // namespace

ShelfFactory fixed_life_shelf(double life, Issue issue, Ageing ageing) {
  return [=](const engine::StreamKey& /*key*/) {
    return std::make_unique<FixedLifeShelf>(life, issue, ageing);
  };
}

}  // namespace stockproof::detail
