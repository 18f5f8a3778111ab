#pragma once

#include <string>

#include "stockproof/optimize.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::cli {

std::string as_text(const Scenario& scenario, const Simulation& simulation);
std::string as_text(const Scenario& scenario, const Analysis& analysis);
std::string as_text(const Scenario& scenario, const Validation& validation);
std::string as_text(const Scenario& scenario, const Optimum& optimum);

}  // namespace stockproof::cli
