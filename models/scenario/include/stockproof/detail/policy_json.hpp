#pragma once

// Policies and schedules, written as a scenario reads them.

#include <string>

#include "stockproof/detail/document.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {

/// A whole number stays an integer.
Json number_json(double number);
/// The same, in the user's unit.
Json amount_json(Quantity steps, double resolution);

/// The first entry holds at the scenario's time 0, whose date goes with it.
Json schedule_json(Json entries, double length, const std::optional<StartDate>& start);

Json policy_json(const Policy& policy, const Scenario& scenario);
/// As it would follow the = of --set.
std::string parameter_text(const Policy& policy, const PolicyParameter& parameter,
                           const Scenario& scenario);

}  // namespace stockproof::detail
