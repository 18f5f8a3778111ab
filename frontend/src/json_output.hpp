#pragma once

#include <string>

#include "stockproof/formula.hpp"
#include "stockproof/next_order.hpp"
#include "stockproof/stress.hpp"
#include "stockproof/sweep.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::detail {

std::string as_json(const Scenario& scenario, const Simulation& simulation);
std::string as_json(const Scenario& scenario, const Analysis& analysis);
std::string as_json(const Scenario& scenario, const Validation& validation);
std::string as_json(const Scenario& scenario, const Optimum& optimum);
std::string as_json(const Scenario& scenario, const SimulatedOptimum& optimum);
std::string as_json(const Scenario& scenario, const NextOrder& order);
std::string as_json(const Scenario& scenario, const SweepSummary& summary);
std::string as_json(const Scenario& scenario, const Stress& stress);
std::string as_json(const Scenario& scenario, const FormulaResult& result);
std::string as_json(const Scenario& scenario, const std::vector<FormulaDescription>& formulas);

}  // namespace stockproof::detail
