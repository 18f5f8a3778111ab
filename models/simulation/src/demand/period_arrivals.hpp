#pragma once

#include <functional>
#include <memory>

#include "demand/arrival_process.hpp"
#include "random/quantity_table.hpp"

namespace stockproof::detail {

/// The quantities of one path's periods, in order.
class PeriodQuantities {
 public:
  virtual ~PeriodQuantities() = default;
  /// They do not depend on how they are split into columns.
  virtual void fill(const Column& column) = 0;
};

/// Starts a path. It must outlive the paths, which share its tables.
using PeriodFactory = std::function<std::unique_ptr<PeriodQuantities>(const engine::StreamKey&)>;

/// For any demand in periods. After the end of a history the quantities are 0.
PeriodFactory period_quantities(const Demand& demand);

/// One demand at each of the times 0, 1, 2, ... It fills in the sizes too.
ArrivalFactory period_arrivals(PeriodFactory quantities);

}  // namespace stockproof::detail
