#pragma once

#include <map>
#include <string>
#include <vector>

#include "stockproof/sweep.hpp"

namespace stockproof::detail {

using NamedCells = std::map<std::string, Cell>;

/// Every column that the task can fill in cases like `example`, given what the `inputs` change.
std::vector<std::string> result_columns(const SweepOptions& options, const Scenario& example,
                                        const std::vector<std::string>& inputs);

/// Throws as the task's own command does.
NamedCells run_task(const SweepOptions& options, const Scenario& scenario, double false_alarm_rate,
                    const engine::Control& control);

}  // namespace stockproof::detail
