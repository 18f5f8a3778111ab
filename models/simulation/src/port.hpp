#pragma once

#include <cstdint>

#include "events.hpp"

namespace stockproof::detail {

/// How a site and its parts put their events in the calendar.
struct Port {
  Calendar& calendar;
  std::uint32_t site;

  [[nodiscard]] double now() const { return calendar.now(); }

  engine::EventId schedule_at(double time, EventKind kind, Quantity quantity = 0) const {
    return calendar.schedule(time, static_cast<std::uint8_t>(kind), {quantity, site, kind});
  }
};

}  // namespace stockproof::detail
