#pragma once

#include <boost/heap/d_ary_heap.hpp>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>

#include "stockproof/engine/detail/event_key.hpp"
#include "stockproof/engine/detail/fused_heap.hpp"

namespace stockproof::engine {

namespace detail {

struct Later {
  template <class Entry>
  bool operator()(const Entry& a, const Entry& b) const {
    return b < a;
  }
};

/// Boost's 4-ary heap, beside a slot for one recent entry that is due soon. A source of frequent
/// events keeps getting the slot, and so they seldom enter the heap.
template <class Entry>
class BoostHeap {
 public:
  [[nodiscard]] bool empty() const { return !slot_ && rest_.empty(); }
  [[nodiscard]] std::size_t size() const { return rest_.size() + (slot_ ? 1 : 0); }
  [[nodiscard]] const Entry& top() const { return slot_leads() ? *slot_ : rest_.top(); }

  [[gnu::always_inline]] void push(Entry entry) {
    if (!slot_) return void(slot_.emplace(entry));
    if (entry < *slot_) std::swap(entry, *slot_);
    rest_.push(entry);
  }

  void pop() { slot_leads() ? slot_.reset() : rest_.pop(); }

 private:
  [[nodiscard]] bool slot_leads() const { return slot_ && (rest_.empty() || *slot_ < rest_.top()); }

  std::optional<Entry> slot_;
  boost::heap::d_ary_heap<Entry, boost::heap::arity<4>, boost::heap::compare<Later>> rest_;
};

}  // namespace detail

template <class Payload, template <class> class Heap>
class EventQueue;

/// Names a scheduled event, and orders it among the others.
class EventId {
 public:
  /// The tie rule: earlier time, then lower priority number, then first scheduled.
  friend bool operator<(const EventId& a, const EventId& b) { return a.key_ < b.key_; }

 private:
  template <class Payload, template <class> class Heap>
  friend class EventQueue;

  EventId(double time, std::uint8_t priority, std::uint64_t sequence)
      : key_(time, priority, sequence) {}

  [[nodiscard]] double time() const { return key_.time(); }

  detail::EventKey key_;
};

/// The clock and the pending events of one simulation. `Payload` is plain data.
///
///   operation     cost, for n pending events
///   schedule      O(log n)
///   next_before   O(log n)
///   cancel        O(log n) amortised; cancelled events never hold more than half the memory
template <class Payload, template <class> class Heap = detail::BoostHeap>
class EventQueue {
 public:
  [[nodiscard]] double now() const { return now_; }

  /// Throws std::invalid_argument if `time` is in the past or is not a number.
  EventId schedule(double time, std::uint8_t priority, const Payload& payload) {
    return push({time, priority, scheduled_++}, payload);
  }

  /// The same, but events that tie on time and priority go by `entity`, which is below 2^20, before
  /// they go by the order of scheduling. That order wraps round once in 2^36 events.
  [[gnu::always_inline]] EventId schedule(double time, std::uint8_t priority, std::uint32_t entity,
                                          const Payload& payload) {
    assert(entity >> (detail::EventKey::kNumberBits - kSequenceBits) == 0);
    const std::uint64_t sequence = scheduled_++ % (std::uint64_t{1} << kSequenceBits);
    return push({time, priority, std::uint64_t{entity} << kSequenceBits | sequence}, payload);
  }

  /// Does nothing to an event that has happened or is already cancelled.
  void cancel(const EventId& id) {
    cancelled_.push(id);
    first_cancelled_ = cancelled_.top();
    if (2 * cancelled_.size() > pending_.size() + kCancelledSlack) discard_cancelled();
  }

  /// Takes the next event strictly before `limit` and moves the clock to it. If there is none,
  /// moves the clock up to `limit`.
  std::optional<Payload> next_before(double limit) {
    while (!pending_.empty()) {
      const Entry& next = pending_.top();
      if (first_cancelled_ && !(next.id < *first_cancelled_)) [[unlikely]] {
        skip_cancelled();
        continue;
      }
      if (next.id.time() < limit) [[likely]] {
        now_ = next.id.time();
        const Payload payload = next.payload;
        pending_.pop();
        return payload;
      }
      break;
    }
    if (limit > now_) now_ = limit;
    return std::nullopt;
  }

  /// No pending event comes before this time. A caller may handle an earlier one of its own at once
  /// and `advance_to` it, which spares the round trip through the heap.
  [[nodiscard]] double next_event_time() const {
    if (pending_.empty()) return std::numeric_limits<double>::infinity();
    if constexpr (requires { pending_.peek(); }) {
      return pending_.peek().id.time();
    } else {
      return pending_.top().id.time();
    }
  }

  /// The name of `next_event_time` in version 0.4.
  [[nodiscard]] double quiet_until() const { return next_event_time(); }

  /// `time` must lie from `now` to `next_event_time`.
  void advance_to(double time) {
    assert(time >= now_ && time <= next_event_time());
    now_ = time;
  }

  /// Entries held in memory, including cancelled events not yet discarded.
  [[nodiscard]] std::size_t stored() const { return pending_.size() + cancelled_.size(); }

 private:
  static constexpr std::size_t kCancelledSlack = 32;
  static constexpr int kSequenceBits = 36;

  struct Entry {
    EventId id;
    Payload payload;
    friend bool operator<(const Entry& a, const Entry& b) { return a.id < b.id; }
  };

  [[gnu::always_inline]] EventId push(const EventId& id, const Payload& payload) {
    if (!(id.time() >= now_)) [[unlikely]] {
      throw std::invalid_argument("an event cannot be scheduled before the present");
    }
    pending_.push(Entry{id, payload});
    return id;
  }

  // Both heaps have the same order, so a cancelled event and its id reach the top together.
  [[gnu::noinline]] void skip_cancelled() {
    first_cancelled_.reset();
    while (!cancelled_.empty()) {
      if (!pending_.empty()) {
        if (pending_.top().id < cancelled_.top()) return void(first_cancelled_ = cancelled_.top());
        if (!(cancelled_.top() < pending_.top().id)) pending_.pop();
      }
      cancelled_.pop();
    }
  }

  void discard_cancelled() {
    Heap<Entry> live;
    for (skip_cancelled(); !pending_.empty(); skip_cancelled()) {
      live.push(pending_.top());
      pending_.pop();
    }
    pending_ = std::move(live);
  }

  Heap<Entry> pending_;
  Heap<EventId> cancelled_;
  std::optional<EventId> first_cancelled_;
  double now_ = 0;
  std::uint64_t scheduled_ = 0;
};

/// The same queue on a heap that fuses each pop with the next push. See
/// docs/reference/performance.md.
template <class Payload>
using FusedEventQueue = EventQueue<Payload, detail::FusedHeap>;

}  // namespace stockproof::engine
