#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

namespace stockproof::detail {

constexpr double kNever = std::numeric_limits<double>::infinity();

/// std::ceil for a time, without the library call that a portable build makes for it.
inline double round_up(double time) {
  if (time >= 0x1p52) return time;
  const auto whole = static_cast<double>(static_cast<std::int64_t>(time));
  return whole < time ? whole + 1 : whole;
}

/// When something that starts now at a node is over.
struct Timing {
  bool in_periods = false;
  /// Three gaps of 0.1 and a lead time of 0.3 end together, but for a rounding in each addition. So
  /// supply comes early, and expiry late, by this share of the clock, which keeps them in order.
  double tie_slack = 0;

  bool has_whole_deliveries = false;  ///< in periods, and not from a machine

  /// Of a machine's job or a policy's delay.
  [[nodiscard]] double end_of_wait(double now, double length) const {
    return std::max(now, (now + length) * (1 - tie_slack));
  }

  [[nodiscard]] double end_of_lead_time(double now, double length) const {
    return in_periods ? round_up(now + length) : end_of_wait(now, length);
  }

  /// In periods, that is the start of the last period that the life reaches into, after its demand.
  [[nodiscard]] double end_of_life(double now, double life) const {
    return in_periods ? std::max(now, round_up(now + life) - 1) : (now + life) * (1 + tie_slack);
  }
};

}  // namespace stockproof::detail
