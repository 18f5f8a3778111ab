#pragma once

#include "arguments.hpp"
#include "cluster.hpp"

namespace stockproof::cli {

/// Prints the answer and writes the files asked for. Throws InputError or NoAnswer.
Exit run_command(const Arguments& arguments, Cluster* cluster);

}  // namespace stockproof::cli
