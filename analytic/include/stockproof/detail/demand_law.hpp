#pragma once

#include <memory>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

class CountDistribution;

/// The units that are demanded over some periods.
struct TotalDemand {
  double mean = 0;
  double variance = 0;
};

/// The count with a given mean and variance: negative binomial, Poisson or binomial. A wide one is
/// listed in lumps, so that it takes a few microseconds at any volume, and is then approximate.
class DemandLaw {
 public:
  explicit DemandLaw(TotalDemand total);

  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] Quantity lump() const { return static_cast<Quantity>(lump_); }

  /// E[(D - level)+].
  [[nodiscard]] double excess(double level) const;
  /// E[((D - level)+)^2].
  [[nodiscard]] double squared_excess(double level) const;
  /// P(D > level), for a whole level.
  [[nodiscard]] double above(double level) const;
  /// The least whole level that D stays within with this chance.
  [[nodiscard]] Quantity quantile(double chance) const;

 private:
  double lump_;
  std::shared_ptr<const CountDistribution> table_;
  double mean_;
};

}  // namespace stockproof::detail
