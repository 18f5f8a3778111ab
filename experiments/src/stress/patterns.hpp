#pragma once

// Changes to demand that varies by period. The policy and the costs keep their own schedules.

#include <functional>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

bool has_pattern(const Node& node);

/// Of per_period demand, in every period and every hidden state.
void change_quantities(Demand& demand,
                       const std::function<Distribution(const Distribution&)>& changed);

/// Multiplies each period's distance from the mean, and keeps the mean. A period with no demand,
/// such as a day of closing, stays so.
void strengthen_pattern(Demand& demand, double factor);

/// Makes every pattern come this much later. Throws InputError if that needs too many periods.
void delay_patterns(double time, Scenario& scenario);

/// A shift that a planner might well meet: two weeks in a year, and at least one entry.
double usual_shift(const Scenario& scenario);

}  // namespace stockproof::detail
