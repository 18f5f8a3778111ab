#pragma once

#include <string>
#include <vector>

#include "stockproof/fit.hpp"
#include "stockproof/frontend/sheet.hpp"

namespace stockproof::detail {

std::string json_of_fits(const std::vector<Fit>& fits);
/// Items that could not be fitted are listed in any case.
Sheet sheet_of_fits(const std::vector<Fit>& fits, bool list_items);
/// CSV that `sweep --cases` reads.
std::string cases_of_fits(const std::vector<Fit>& fits);

}  // namespace stockproof::detail
