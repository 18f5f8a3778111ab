#pragma once

#include <string>
#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof::bench {

inline Scenario example(const std::string& name, const std::vector<std::string>& overrides = {}) {
  return load_scenario(STOCKPROOF_EXAMPLES "/" + name + ".json", overrides);
}

}  // namespace stockproof::bench
