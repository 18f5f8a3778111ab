#pragma once

// Files that are compiled in, so that an installed copy needs no checkout.

#include <string>
#include <string_view>
#include <vector>

#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {

std::string scenario_schema();

/// Paths under examples/, less any ".json".
std::vector<std::string> example_names();
Table example_table();
/// Its folder and ".json" may be left out. Throws InputError.
std::string_view example_text(const std::string& name);

}  // namespace stockproof::detail
