#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "stockproof/detail/limits.hpp"
#include "stockproof/distribution.hpp"
#include "stockproof/engine/event_queue.hpp"
#include "world/timing.hpp"

namespace stockproof::detail {

/// A place in one of the world's lists. Stock points are listed with the suppliers first, and
/// otherwise in the order of the scenario's nodes. Links follow the points that they lead to.
using Index = std::uint32_t;
static_assert(limits::kCopies < 1 << 20, "the event queue breaks ties among this many entities");

/// Events at one instant happen in this order.
enum class EventKind : std::uint8_t {
  kOutage,  ///< supply goes down or comes up
  kShock,
  kDelivery,
  kProduction,        ///< a machine ends a set-up or a unit
  kDelayEnd,          ///< of a delay that a policy asked for
  kContinuousReview,  ///< at the start, and after an order that was capped
  kPeriodicReview,
  kDemand,
  kShortage,  ///< counts what the instant's demands still lack once its supply has come
  kExpiry,
};

struct Event {
  EventKind kind;
  Index subject;          ///< the link of a delivery, and otherwise the stock point
  Quantity quantity = 0;  ///< of a delivery
};

/// The clock and the pending events.
class Calendar {
 public:
  /// `review_turns` gives each stock point's turn among periodic reviews that coincide.
  explicit Calendar(std::span<const Index> review_turns) : review_turns_(review_turns) {}

  [[nodiscard]] double now() const { return queue_.now(); }

  /// This is the order of ties: time, kind, stock point, and last the order of scheduling. A
  /// supplier's periodic review waits for those of the points below it, so as to see their orders.
  [[gnu::always_inline]] engine::EventId schedule(double time, const Event& event) {
    const Index turn =
        event.kind == EventKind::kPeriodicReview ? review_turns_[event.subject] : event.subject;
    return queue_.schedule(time, static_cast<std::uint8_t>(event.kind), turn, event);
  }

  [[gnu::noinline]] void cancel(const engine::EventId& id) { queue_.cancel(id); }

  /// Moves the clock to the next event, or to `limit` if there is none before it.
  std::optional<Event> next_before(double limit) { return queue_.next_before(limit); }

 private:
  engine::EventQueue<Event> queue_;
  std::span<const Index> review_turns_;
};

/// An event that is pending at most once, and that can be moved or called off.
class Timer {
 public:
  Timer(Calendar& calendar, const Event& event) : calendar_(&calendar), event_(event) {}

  [[nodiscard]] bool is_set() const { return id_.has_value(); }

  /// kNever calls it off.
  [[gnu::always_inline]] void set(double time) {
    if (time == time_) return;
    if (id_) calendar_->cancel(*id_);
    time_ = time;
    id_.reset();
    if (time < kNever) id_.emplace(calendar_->schedule(time, event_));
  }

  /// Its owner calls this when the event happens.
  void mark_done() {
    id_.reset();
    time_ = kNever;
  }

 private:
  Calendar* calendar_;
  Event event_;
  double time_ = kNever;
  std::optional<engine::EventId> id_;
};

}  // namespace stockproof::detail
