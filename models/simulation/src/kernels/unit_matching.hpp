#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

#include "metrics/tally.hpp"
#include "stockproof/distribution.hpp"
#include "world/timing.hpp"

namespace stockproof::detail {

/// A stretch of time that a kernel handles at once.
struct TimeWindow {
  double start;
  double end;
};

/// The end of a wait that takes time, however little the clock can show. Where only times are
/// compared, this keeps an effect from passing for a tie with its cause.
inline double end_of_positive_wait(const Timing& timing, double now, double length) {
  return std::max(now * (1 + 0x1p-52), (now + length) * (1 - timing.tie_slack));
}

/// Tallies a window's stock under backorders and demands of one unit. The nth unit to come serves
/// the nth demand, and one of the two waits for the other, so the events need not be merged.
class UnitMatching {
 public:
  /// `net` is the stock at the start, and `demands` are the times of those in the window.
  /// `delivered_at` matters only if a window can end between two deliveries at one instant.
  UnitMatching(Quantity net, std::span<const double> demands, TimeWindow window,
               double delivered_at = -1)
      : demands_(demands),
        window_(window),
        next_(std::min<Quantity>(net, 0)),
        delivered_at_(delivered_at) {
    if (net > 0) add(net, window.start);
  }

  /// In order of time. The units come before any demand at the same instant.
  void receive(Quantity units, double time) {
    const auto is_new = static_cast<Quantity>(time > std::exchange(delivered_at_, time));
    cycles_ += is_new;
    short_cycles_ += is_new & add(units, time);
  }

  /// Returns the net stock at the end.
  Quantity close(Tally& tally) {
    const auto count = static_cast<Quantity>(demands_.size());
    hold(std::max<Quantity>(-next_, 0), window_.start - window_.end);
    for (Quantity i = std::max<Quantity>(next_, 0); i < count; ++i, ++short_units_)
      hold(1, demands_[i] - window_.end);
    tally.on_hand_area += (gross_area_ + net_area_) / 2;
    tally.backlog_area += (gross_area_ - net_area_) / 2;
    tally.demanded += static_cast<double>(count);
    tally.short_units += static_cast<double>(short_units_);
    tally.cycles += static_cast<double>(cycles_);
    tally.short_cycles += static_cast<double>(short_cycles_);
    return next_ - count;
  }

 private:
  static Quantity one_if_negative(double stay) {
    return static_cast<Quantity>(std::bit_cast<std::uint64_t>(stay) >> 63U);
  }

  // Returns 1 if a demand was waiting for the units, and otherwise 0.
  Quantity add(Quantity units, double time) {
    const auto count = static_cast<Quantity>(demands_.size());
    const Quantity first = next_;
    next_ += units;
    if (first >= 0 && next_ <= count) [[likely]] {
      match(first, next_, time);
      return one_if_negative(demands_[first] - time);
    }
    hold(std::min<Quantity>(next_, 0) - std::min<Quantity>(first, 0), window_.start - time);
    hold(std::max(next_, count) - std::max(first, count), window_.end - time);
    match(std::max<Quantity>(first, 0), std::min(next_, count), time);
    return first < 0 || (first < count && demands_[first] < time) ? 1 : 0;
  }

  void match(Quantity first, Quantity end, double time) {
    for (Quantity i = first; i < end; ++i) {
      const double stay = demands_[i] - time;
      hold(1, stay);
      short_units_ += one_if_negative(stay);
    }
  }

  // A negative stay is a backorder's.
  void hold(Quantity units, double stay) {
    const double area = static_cast<double>(units) * stay;
    net_area_ += area;
    gross_area_ += std::abs(area);
  }

  std::span<const double> demands_;
  TimeWindow window_;
  Quantity next_;  // the demand that the next unit serves; those before the window are negative
  double delivered_at_;
  Quantity cycles_ = 0;
  Quantity short_cycles_ = 0;
  Quantity short_units_ = 0;
  double net_area_ = 0;
  double gross_area_ = 0;
};

}  // namespace stockproof::detail
