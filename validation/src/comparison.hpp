#pragma once

#include <span>

#include "stockproof/validate.hpp"

namespace stockproof::detail {

/// Fills in a judged row for each metric that both sides give, and for each claim.
void compare_metrics(Validation& validation, std::span<const Claim> claims);

}  // namespace stockproof::detail
