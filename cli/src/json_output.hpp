#pragma once

#include <string>

#include "stockproof/formula.hpp"
#include "stockproof/next_order.hpp"
#include "stockproof/optimize.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::cli {

std::string as_json(const Scenario& scenario, const Simulation& simulation);
std::string as_json(const Scenario& scenario, const Analysis& analysis);
std::string as_json(const Scenario& scenario, const Validation& validation);
std::string as_json(const Scenario& scenario, const Optimum& optimum);
std::string as_json(const Scenario& scenario, const NextOrder& order);
std::string as_json(const FormulaResult& result);
std::string as_json(const std::vector<FormulaDescription>& formulas);
std::string as_json(const Policy& policy);

}  // namespace stockproof::cli
