#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "random/sampler.hpp"
#include "stockproof/demand.hpp"

namespace stockproof::detail {

/// A move of a process that has states.
struct Step {
  std::uint8_t state = 0;  ///< after the move
  bool demand = true;
};

struct ArrivalBlock {
  std::bitset<kBlock> changes;        ///< the steps that change state
  std::array<double, kBlock> gaps{};  ///< the time since the step before
  std::array<Step, kBlock> steps{};   ///< only where the state changes
  std::array<Quantity, kBlock> sizes{};
};

/// The times of one node's customers.
class ArrivalProcess {
 public:
  virtual ~ArrivalProcess() = default;
  /// After the last step drawn, or at the start.
  [[nodiscard]] virtual std::size_t state() const { return 0; }
  virtual void fill(ArrivalBlock& block) = 0;
  /// Multiplies its rate between two times, if it can do that itself. A process that follows the
  /// calendar must, as it cannot be run faster.
  virtual bool surge(double /*from*/, double /*to*/, double /*factor*/) { return false; }
};

/// Starts a path of the process. It must outlive the paths, which share its tables.
using ArrivalFactory = std::function<std::unique_ptr<ArrivalProcess>(const engine::StreamKey&)>;

ArrivalFactory make_arrival_factory(const Demand& demand);

ArrivalFactory renewal_arrivals(const Distribution& gap);
ArrivalFactory seasonal_arrivals(const Schedule<double>& rates);
/// It fills in the sizes too.
ArrivalFactory supplied_arrivals(const DemandSource& source);
ArrivalFactory markov_arrivals(const MarkovArrivals& arrivals);

}  // namespace stockproof::detail
