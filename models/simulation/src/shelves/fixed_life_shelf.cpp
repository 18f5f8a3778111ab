#include <algorithm>

#include "ring.hpp"
#include "shelves/fifo_shelf.hpp"

namespace stockproof::detail {
namespace {

/// Sales take from the newest batch, and only the oldest is watched.
class LifoShelf final : public Shelf {
 public:
  LifoShelf(double life, Ageing ageing) : life_(life), ageing_(ageing) {}

  double receive(Quantity sold, Quantity units, double now) override {
    issue(sold);
    return receive_aged(units, life_, now);
  }

  double receive_aged(Quantity units, double life, double now) override {
    batches_.push_back({ageing_.end(now, std::min(life, life_)), units});
    return batches_.front().end;
  }

  void issue(Quantity units) override {
    for (; units > 0 && units >= batches_.back().units; batches_.pop_back())
      units -= batches_.back().units;
    if (units > 0) batches_.back().units -= units;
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
  Ageing ageing_;
  Ring<Batch> batches_;
};

}  // namespace

ShelfFactory fixed_life_shelf(double life, Issue issue, Ageing ageing) {
  return [=](const engine::StreamKey& /*key*/) -> std::unique_ptr<Shelf> {
    if (issue == Issue::kFifo) return std::make_unique<FifoShelf>(life, ageing);
    return std::make_unique<LifoShelf>(life, ageing);
  };
}

}  // namespace stockproof::detail
