#pragma once

#include "arguments.hpp"

namespace stockproof::cli {

/// Prints the result on standard output. Throws InputError or NoAnswer.
Exit run_command(const Arguments& arguments);

}  // namespace stockproof::cli
