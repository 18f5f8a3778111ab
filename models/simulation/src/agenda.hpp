#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "ring.hpp"
#include "stockproof/distribution.hpp"
#include "stockproof/engine/detail/event_key.hpp"
#include "stockproof/engine/detail/fused_heap.hpp"

namespace stockproof::detail {

constexpr double kNever = std::numeric_limits<double>::infinity();

/// std::ceil for a time, without the library call that a portable build makes for it.
inline double round_up(double time) {
  if (time >= 0x1p52) return time;
  const auto whole = static_cast<double>(static_cast<std::int64_t>(time));
  return whole < time ? whole + 1 : whole;
}

/// Events at one instant happen in this order.
enum class EventKind : std::uint8_t {
  kSwitch,  ///< supply goes down or comes up
  kShock,   ///< one starts or, with a quantity of 1, ends
  kDelivery,
  kWork,  ///< the machine ends a set-up or a unit
  kWaitOver,
  kLook,
  kReview,  ///< a periodic one; the values up to kDemand put nodes before their suppliers
  kDemand = 250,
  kSettle,  ///< counts what the instant's demands still lack once its supply has come
  kExpiry,
};

/// One site's pending events. Most kinds have one at a time, in a slot of its own: to schedule it
/// is to write its time there, and to cancel it is to write kNever.
class Agenda {
 public:
  Agenda(bool has_machine, bool has_reviews)
      : supply_kind_(has_machine ? EventKind::kWork : EventKind::kDelivery),
        timer_kind_(has_reviews ? EventKind::kReview : EventKind::kWaitOver) {}

  double supply = kNever;  ///< the machine's work, or the first delivery
  double timer = kNever;   ///< the next review, or the end of a wait
  double demand = kNever;
  double settle = kNever;
  double expiry = kNever;

  /// Of anything but demand and supply.
  [[nodiscard]] double next_other() const {
    return std::min(std::min(timer, settle), std::min(expiry, first_queued_));
  }
  [[nodiscard]] double first_queued() const { return first_queued_; }

  /// Whether the queue's first event comes before those of the slots, at the earliest `time`.
  [[nodiscard]] bool queue_leads(double time) const {
    return queue_leads(time, slot_at(time, supply, demand));
  }

  /// Of the event that comes first at `time`, were supply and demand next due as given.
  [[nodiscard]] EventKind kind_at(double time, double next_supply, double next_demand) const {
    const EventKind slot = slot_at(time, next_supply, next_demand);
    return queue_leads(time, slot) ? queued_.peek().kind : slot;
  }

  /// Deliveries that keep their order need no heap.
  void add_delivery(double time, Quantity units) {
    if (!(supply < kNever)) {
      supply = last_delivery_ = time;
      first_units_ = units;
    } else if (time >= last_delivery_) {
      later_deliveries_.push_back({last_delivery_ = time, units});
    } else {
      enqueue(time, EventKind::kDelivery, units);
    }
  }

  Quantity take_delivery() {
    const Quantity units = first_units_;
    supply = kNever;
    if (!later_deliveries_.empty()) {
      supply = later_deliveries_.front().time;
      first_units_ = later_deliveries_.front().units;
      later_deliveries_.pop_front();
    }
    return units;
  }

  struct Queued {
    engine::detail::EventKey key;
    Quantity quantity;
    EventKind kind;

    friend bool operator<(const Queued& a, const Queued& b) { return a.key < b.key; }
  };

  /// For the kinds that have no slot.
  [[gnu::noinline]] void enqueue(double time, EventKind kind, Quantity quantity = 0) {
    queued_.push({{time, static_cast<std::uint8_t>(kind), ++ever_queued_}, quantity, kind});
    first_queued_ = std::min(first_queued_, time);
  }

  Queued take_queued() {
    const Queued event = queued_.top();
    queued_.pop();
    first_queued_ = queued_.empty() ? kNever : queued_.peek().key.time();
    return event;
  }

 private:
  struct Delivery {
    double time;
    Quantity units;
  };

  [[nodiscard]] EventKind slot_at(double time, double next_supply, double next_demand) const {
    if (next_supply <= time) return supply_kind_;
    if (timer <= time) return timer_kind_;
    if (next_demand <= time) return EventKind::kDemand;
    return settle <= time ? EventKind::kSettle : EventKind::kExpiry;
  }

  [[nodiscard]] bool queue_leads(double time, EventKind slot) const {
    return first_queued_ <= time && !queued_.empty() && queued_.peek().kind < slot;
  }

  double first_queued_ = kNever;
  Quantity first_units_ = 0;
  double last_delivery_ = 0;
  EventKind supply_kind_;
  EventKind timer_kind_;
  Ring<Delivery> later_deliveries_;
  engine::detail::FusedHeap<Queued> queued_;
  std::uint64_t ever_queued_ = 0;
};

}  // namespace stockproof::detail
