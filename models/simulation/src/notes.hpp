#pragma once

#include <string>
#include <vector>

#include "stockproof/simulate.hpp"

namespace stockproof::detail {

/// What a reader must know before trusting the figures.
std::vector<std::string> notes_on(const Simulation& simulation);

}  // namespace stockproof::detail
