#pragma once

#include "plan/forecaster.hpp"
#include "stockproof/history.hpp"

namespace stockproof::detail {

/// The history in whole steps, with the periods in which the item sold out. Those are marked in the
/// file, or else have the sales of a ceiling that earlier periods had shown. Throws InputError.
std::vector<Observed> observed_periods(const History& history, double resolution);

}  // namespace stockproof::detail
