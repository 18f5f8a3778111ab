#pragma once

#include <algorithm>
#include <cstdint>

#include "ring.hpp"
#include "stockproof/engine/detail/event_key.hpp"
#include "stockproof/engine/detail/fused_heap.hpp"
#include "stockproof/scenario.hpp"
#include "world/timing.hpp"

namespace stockproof::detail {

/// Shipments that arrive in the order they were sent, and so need no heap.
class OrderedPipeline {
 public:
  /// When the first arrives.
  [[nodiscard]] double time() const { return first_.time; }

  void add(double time, Quantity units) {
    if (first_.time < kNever) return later_.push_back({time, units});
    first_ = {time, units};
  }

  Quantity take() {
    const Quantity units = first_.units;
    first_.time = kNever;
    if (!later_.empty()) {
      first_ = later_.front();
      later_.pop_front();
    }
    return units;
  }

 private:
  struct Shipment {
    double time = kNever;
    Quantity units = 0;
  };

  Shipment first_;
  Ring<Shipment> later_;
};

/// Shipments that may overtake. Only those that do so enter a heap.
class Pipeline {
 public:
  [[nodiscard]] double time() const { return time_; }

  void add(double time, Quantity units) {
    if (time >= latest_) {
      in_order_.add(latest_ = time, units);
    } else {
      overtake(time, units);
    }
    time_ = std::min(time_, time);
  }

  // In a tie the one in order was sent first, as the other could not have overtaken it.
  Quantity take() {
    const Quantity units =
        in_order_.time() <= first_overtaker_ ? in_order_.take() : take_overtaker();
    time_ = std::min(in_order_.time(), first_overtaker_);
    return units;
  }

 private:
  struct Overtaker {
    engine::detail::EventKey key;
    Quantity units;

    friend bool operator<(const Overtaker& a, const Overtaker& b) { return a.key < b.key; }
  };

  [[gnu::noinline]] void overtake(double time, Quantity units) {
    overtakers_.push({{time, 0, ++ever_overtaken_}, units});
    first_overtaker_ = std::min(first_overtaker_, time);
  }

  [[gnu::noinline]] Quantity take_overtaker() {
    const Quantity units = overtakers_.top().units;
    overtakers_.pop();
    first_overtaker_ = overtakers_.empty() ? kNever : overtakers_.peek().key.time();
    return units;
  }

  double time_ = kNever;
  double latest_ = 0;
  double first_overtaker_ = kNever;
  OrderedPipeline in_order_;
  engine::detail::FusedHeap<Overtaker> overtakers_;
  std::uint64_t ever_overtaken_ = 0;
};

/// Returns how many units that adds.
template <class AnyPipeline>
Quantity load_initial_orders(const Initial& initial, AnyPipeline& pipeline) {
  Quantity total = 0;
  double due = 0;
  for (const Quantity units : initial.pipeline) {
    ++due;
    total += units;
    if (units > 0) pipeline.add(due, units);
  }
  return total;
}

}  // namespace stockproof::detail
