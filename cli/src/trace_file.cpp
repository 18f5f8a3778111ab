#include "trace_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <system_error>

#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/csv_reader.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::cli {
void write_trace(const Scenario& scenario, const Arguments& arguments) {
  const std::string& path = arguments.trace_file;
  detail::require_complete_policies(scenario);  // before an earlier trace is emptied
  std::error_code missing;
  if (std::filesystem::equivalent(path, arguments.file == "-" ? "/dev/stdin" : arguments.file,
                                  missing)) {
    throw InputError("--trace", "names the scenario itself; give another file");
  }
  std::ofstream file(path, std::ios::binary);
  const auto require_written = [&] {
    if (file) return;
    throw InputError("--trace", fmt::format("cannot write {}: {}", detail::printable(path),
                                            std::generic_category().message(errno)));
  };
  require_written();
  file << "time,node,copy,event,quantity,on_hand,backorders,on_order,position\n";
  const bool whole = trace(scenario, arguments.trace_events, [&](const TraceRow& row) {
    file << fmt::format("{},{},{},{},{},{},{},{},{}\n", row.time, detail::text_cell(row.node),
                        row.copy, row.event, row.quantity, row.on_hand, row.backorders,
                        row.on_order, row.on_hand + row.on_order - row.backorders);
    require_written();
  });
  file.close();
  require_written();
  if (!whole) {
    std::cerr << fmt::format("{} holds the first {} events; --trace-events sets how many\n",
                             detail::printable(path), arguments.trace_events);
  }
}

}  // namespace stockproof::cli
