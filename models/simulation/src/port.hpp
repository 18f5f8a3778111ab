#pragma once

#include <cstdint>

#include "events.hpp"

namespace stockproof::detail {

/// How a site and its parts put their events in the calendar.
struct Port {
  Calendar& calendar;
  std::uint32_t site;

  [[nodiscard]] double now() const { return calendar.now(); }

  engine::EventId schedule_at(double time, EventKind kind, Quantity quantity = 0,
                              int later = 0) const {
    return calendar.schedule(time, static_cast<std::uint8_t>(static_cast<int>(kind) + later),
                             {quantity, site, kind});
  }
};

}  // namespace stockproof::detail
