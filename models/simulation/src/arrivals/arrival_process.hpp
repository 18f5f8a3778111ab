#pragma once

#include <array>
#include <functional>
#include <memory>

#include "sampler.hpp"
#include "stockproof/demand.hpp"

namespace stockproof::detail {

struct ArrivalBlock {
  std::array<double, kBlock> gaps{};  ///< the time since the arrival before
};

/// The times of one node's customers.
class ArrivalProcess {
 public:
  virtual ~ArrivalProcess() = default;
  virtual void fill(ArrivalBlock& block) = 0;
};

/// Starts a path of the process. It must outlive the paths, which share its tables.
using ArrivalFactory = std::function<std::unique_ptr<ArrivalProcess>(const engine::StreamKey&)>;

ArrivalFactory make_arrival_factory(const Demand& demand);

ArrivalFactory renewal_arrivals(const Distribution& gap);

}  // namespace stockproof::detail
