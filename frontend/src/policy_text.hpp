#pragma once

#include <string>
#include <vector>

#include "stockproof/detail/policy_table.hpp"
#include "stockproof/frontend/sheet.hpp"
#include "stockproof/optimize.hpp"

namespace stockproof::detail {

/// Of a policy with no schedule.
std::string value_text(const Policy& policy, const PolicyParameter& parameter, double resolution);
/// "reorder_point 15, order_up_to 40"
std::string describe(const Policy& policy, double resolution);

/// A line for each node, and one on their optimality.
Sheet::Lines found_policies(const Scenario& scenario, const std::vector<Policy>& policies,
                            Optimality optimality);

}  // namespace stockproof::detail
