#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "stockproof/frontend/command_table.hpp"

namespace stockproof::cli {

using detail::CommandInput;
using detail::Exit;

/// Commands that only print what the program carries.
enum class Listing { kNone, kSchema, kExample };

struct Arguments {
  Listing listing = Listing::kNone;
  std::string example;
  detail::Request request;  ///< all but its document
  std::string file;
  bool json = false;
  std::vector<std::string> overrides;
  unsigned threads = 0;
  std::string trace_file;
  std::uint64_t trace_events = 1000;
  std::string save_file;
  bool force = false;
  bool no_mpi = false;
  std::string report_file;
  std::string command_line;  ///< as a shell would take it
};

/// The arguments, or how to exit if help, the version or a usage error has been printed.
std::variant<Arguments, Exit> parse_arguments(int argc, const char* const* argv);

}  // namespace stockproof::cli
