#pragma once

#include <cstdint>

#include "stockproof/distribution.hpp"
#include "stockproof/engine/event_queue.hpp"

namespace stockproof::detail {

/// Events at one instant happen in this order.
enum class EventKind : std::uint8_t {
  kSwitch,  ///< supply goes down or comes up
  kShock,   ///< one starts or, with a quantity of 1, ends
  kDelivery,
  kSetupDone,
  kUnitMade,
  kWaitOver,
  kLook,
  kReview,  ///< a periodic one; the values up to kDemand put nodes before their suppliers
  kDemand = 250,
  kSettle,  ///< counts what the instant's demands still lack once its supply has come
  kExpiry,
};

struct Event {
  Quantity quantity;
  std::uint32_t site;
  EventKind kind;
};

using Calendar = engine::FusedEventQueue<Event>;

}  // namespace stockproof::detail
