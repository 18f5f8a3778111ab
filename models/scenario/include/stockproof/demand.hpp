#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <variant>
#include <vector>

#include "stockproof/distribution.hpp"
#include "stockproof/schedule.hpp"

namespace stockproof {

namespace detail {
struct DemandSource;
struct SmoothedLevel;
}  // namespace detail

/// Customers who come at random.
struct PoissonArrivals {
  double rate = 1;  ///< its mean over a cycle, if it varies
  Schedule<double> rate_by_period;
};

/// Customers who come after independent gaps.
struct RenewalArrivals {
  Distribution interarrival;
};

/// A Markov chain whose moves in `d1` bring a customer, and whose moves in `d0` do not. An MMPP has
/// a diagonal `d1`.
struct MarkovArrivals {
  Matrix d0;
  Matrix d1;
};

/// The generator of the chain, whether or not its moves bring customers.
Matrix generator_of(const MarkovArrivals& arrivals);

/// One demand at the start of each unit of time, whose size is the period's quantity.
struct PeriodArrivals {
  /// Empty unless a hidden Markov chain picks each period's distribution. The size is then their
  /// long-run mixture.
  std::vector<Distribution> by_state;
  Matrix transitions;  ///< the chance of each state in the next period, by the state in this one
  /// Empty unless the quantity varies by period. It then has one schedule, or one for each hidden
  /// state, and the size and `by_state` are mixtures over the cycle.
  std::vector<Schedule<Distribution>> by_period;
  /// Of `smoothed` demand, whose level moves. The quantities above are then those at its first
  /// level.
  std::shared_ptr<const detail::SmoothedLevel> smoothed;
};

/// A node that only supplies others.
struct NoArrivals {};

/// When customers come, and how many units each takes.
struct Demand {
  std::variant<PoissonArrivals, RenewalArrivals, MarkovArrivals, PeriodArrivals, NoArrivals>
      arrivals;
  Distribution size{dist::Constant{1}};
  /// A history or a user's own process. The two above then only say how much demand to expect.
  std::shared_ptr<const detail::DemandSource> source;
};

/// One demand of a user's own process.
struct Arrival {
  double gap = 0;  ///< the time since the demand before, or since the start
  Quantity size = 1;
};

/// Each call gives the next demand.
using DemandPath = std::function<Arrival()>;
/// Starts a path that depends on the seed alone. It is called from any thread.
using DemandProcess = std::function<DemandPath(std::uint64_t seed)>;

/// Customers per unit of time, in the long run.
double arrival_rate(const Demand& demand);

/// Units demanded per unit of time, in the long run.
double unit_rate(const Demand& demand);

}  // namespace stockproof
