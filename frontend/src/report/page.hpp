#pragma once

#include <string>
#include <utility>
#include <vector>

#include "report/chart.hpp"
#include "stockproof/frontend/sheet.hpp"

namespace stockproof::detail {

/// Named pieces of text that reproduce a result.
using Provenance = std::vector<std::pair<std::string, std::string>>;

/// `more` is HTML that follows the tables.
std::string as_page(const Sheet& sheet, const Charts& charts, const Provenance& provenance,
                    const std::string& more = {});

}  // namespace stockproof::detail
