#pragma once

#include "arguments.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::cli {

/// Writes the CSV file that --trace asks for. Throws InputError if it cannot.
void write_trace(const Scenario& scenario, const Arguments& arguments);

}  // namespace stockproof::cli
