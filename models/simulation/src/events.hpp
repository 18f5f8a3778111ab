#pragma once

#include <cstdint>

#include "stockproof/distribution.hpp"
#include "stockproof/engine/event_queue.hpp"

namespace stockproof::detail {

/// Events at one instant happen in this order.
enum class EventKind : std::uint8_t {
  kDelivery,
  kSetupDone,
  kUnitMade,
  kSettle,  ///< counts what a demand still lacks once the instant's supply has come
  kReview,
  kDemand,
};

struct Event {
  Quantity quantity;
  std::uint32_t site;
  EventKind kind;
};

using Calendar = engine::FusedEventQueue<Event>;

}  // namespace stockproof::detail
