#include <algorithm>

#include "ring.hpp"
#include "stock/fifo_shelf.hpp"

namespace stockproof::detail {
namespace {

/// Sales take from the newest batch, and only the oldest is watched.
class LifoShelf final : public Shelf {
 public:
  LifoShelf(double life, Timing timing) : life_(life), timing_(timing) {}

  double receive(Quantity units, double now) override { return receive_aged(units, life_, now); }

  double receive_aged(Quantity units, double life, double now) override {
    batches_.push_back({timing_.end_of_life(now, std::min(life, life_)), units});
    return batches_.front().end;
  }

  void issue(Quantity units) override {
    for (; units > 0 && units >= batches_.back().units; batches_.pop_back())
      units -= batches_.back().units;
    if (units > 0) batches_.back().units -= units;
  }

  Expiry expire(double now) override {
    Quantity expired = 0;
    for (; !batches_.empty() && batches_.front().end <= now; batches_.pop_front())
      expired += batches_.front().units;
    return {expired, batches_.empty() ? kNever : batches_.front().end};
  }

  [[nodiscard]] Quantity count() const override {
    Quantity units = 0;
    for (std::size_t i = 0; i < batches_.size(); ++i) units += batches_[i].units;
    return units;
  }

  void count_by_life(std::span<Quantity> counts, double now) const override {
    for (std::size_t i = 0; i < batches_.size(); ++i)
      counts[static_cast<std::size_t>(batches_[i].end - now)] += batches_[i].units;
  }

  void list_lots(std::vector<Lot>& lots, double start) const override {
    for (std::size_t i = 0; i < batches_.size(); ++i)
      lots.push_back({batches_[i].end - start, batches_[i].units});
  }

 private:
  struct Batch {
    double end;
    Quantity units;
  };

  double life_;
  Timing timing_;
  Ring<Batch> batches_;
};

}  // namespace

ShelfFactory fixed_life_shelf(double life, Issue issue, Timing timing) {
  return [=](const engine::StreamKey& /*key*/) -> std::unique_ptr<Shelf> {
    if (issue == Issue::kFifo) return std::make_unique<FifoShelf>(life, timing);
    return std::make_unique<LifoShelf>(life, timing);
  };
}

}  // namespace stockproof::detail
