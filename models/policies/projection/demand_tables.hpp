#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "projection/lattice.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {

/// A time as a whole number: of periods, or else of tiny parts of the lead time. Under a Poisson
/// rate that varies, ticks pass as fast as customers come.
using Ticks = std::int64_t;

/// The demand over a stretch of time, as a `Lattice` that is laid out for convolution.
struct DemandTable {
  static constexpr std::size_t kPadding = 32;  ///< zeros on each side

  [[nodiscard]] const float* weights() const { return padded.data() + kPadding; }

  double origin;
  std::size_t size;
  std::vector<float> padded;
};

/// Both are constant, and are rounded up under per_period demand. Stock that keeps lasts for ever.
double lead_time_of(const Node& node);
double shelf_life_of(const Node& node);

/// The shortest of the review period, the lead time and the shelf life. A projection meets a
/// delivery or an expiry about this often.
double usual_gap(const Node& node);

/// A node's demand over any part of its lead time, which must be positive. Threads share it.
class DemandTables {
 public:
  explicit DemandTables(const Node& node);

  /// Of every table. It is 1 where that is cheap, and otherwise grows with the spread of demand,
  /// so that the tables do not.
  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] Ticks ticks_in(double time) const {
    return static_cast<Ticks>(time * ticks_per_time_ + 0.5);  // NOLINT(*-incorrect-roundings)
  }
  [[nodiscard]] Ticks ticks_after(double now, double wait) const;
  /// No table covers more.
  [[nodiscard]] Ticks longest() const { return longest_; }

  /// The same for all stretches that have the same demand. `first` matters only in periods.
  [[nodiscard]] Ticks key_of_stretch(Ticks first, Ticks length) const {
    return cycle_ == 1 ? length : first % cycle_ * (longest_ + 1) + length;
  }
  /// It is worked out at the first call, and lasts as long as this object.
  [[nodiscard]] const DemandTable& over(Ticks first, Ticks length) const;

 private:
  [[nodiscard]] double working_step(double draws) const;
  [[nodiscard]] Lattice sum_of_draws(const Lattice& one, std::uint64_t count, double each) const;
  [[nodiscard]] Lattice of_poisson_customers(double mean_count) const;
  [[nodiscard]] Lattice sum_of_periods(Ticks first, Ticks length) const;

  const Demand* demand_;
  Ticks cycle_ = 1;                       // of the quantities by period
  std::optional<MeanArrivals> arrivals_;  // if their rate varies
  bool in_periods_;
  double ticks_per_time_;
  double rate_;         // of demands
  double usual_draws_;  // of a demand's size in the usual gap, and at least 1
  double step_;
  Ticks longest_;
  Lattice size_;
  mutable std::mutex mutex_;
  mutable std::map<Ticks, DemandTable> tables_;
};

}  // namespace stockproof::detail
