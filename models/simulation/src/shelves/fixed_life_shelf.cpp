#include <algorithm>
#include <boost/circular_buffer.hpp>

#include "shelves/shelf.hpp"

namespace stockproof::detail {
namespace {

/// Batches expire in the order they came, so one event, for the oldest, is enough. It is left in
/// place if that batch sells out, and then only moves on to the next.
class FixedLifeShelf final : public Shelf {
 public:
  FixedLifeShelf(double life, Issue issue, Ageing ageing)
      : life_(life), issue_(issue), ageing_(ageing) {}

  void receive(Quantity units, const Port& port) override { receive_aged(units, life_, port); }

  void receive_aged(Quantity units, double life, const Port& port) override {
    if (batches_.full()) batches_.set_capacity(2 * batches_.capacity() + 2);
    batches_.push_back({ageing_.end(port.now(), std::min(life, life_)), units});
    watch_oldest(port);
  }

  void issue(Quantity units, const Port& /*port*/) override {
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

  Quantity expire(const Event& /*event*/, const Port& port) override {
    Quantity expired = 0;
    for (; !batches_.empty() && batches_.front().end <= port.now(); batches_.pop_front()) {
      expired += batches_.front().units;
    }
    watching_ = false;
    watch_oldest(port);
    return expired;
  }

  void count_by_life(std::span<Quantity> counts, double now) const override {
    for (const Batch& batch : batches_)
      counts[static_cast<std::size_t>(batch.end - now)] += batch.units;
  }

 private:
  struct Batch {
    double end;
    Quantity units;
  };

  void watch_oldest(const Port& port) {
    if (watching_ || batches_.empty()) return;
    port.schedule_at(batches_.front().end, EventKind::kExpiry);
    watching_ = true;
  }

  double life_;
  Issue issue_;
  Ageing ageing_;
  boost::circular_buffer<Batch> batches_;
  bool watching_ = false;
};

}  // namespace

ShelfFactory fixed_life_shelf(double life, Issue issue, Ageing ageing) {
  return [=](const engine::StreamKey& /*key*/) {
    return std::make_unique<FixedLifeShelf>(life, issue, ageing);
  };
}

}  // namespace stockproof::detail
