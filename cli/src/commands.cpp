#include "commands.hpp"

#include <fmt/format.h>

#include <iostream>

#include "output_file.hpp"
#include "row_printer.hpp"
#include "terminal.hpp"
#include "trace_file.hpp"

namespace stockproof::cli {
namespace {

// A launcher gives standard input to rank 0 alone.
ScenarioDocument read_document(const Arguments& arguments, Cluster* cluster) {
  std::string bytes =
      cluster == nullptr || cluster->rank() == 0 ? detail::read_bytes(arguments.file) : "";
  if (cluster != nullptr) cluster->broadcast(bytes);
  return ScenarioDocument::parse(bytes, std::filesystem::path(arguments.file).parent_path())
      .with(arguments.overrides);
}

// Before the work, so that none is lost.
void check_outputs(const Arguments& arguments) {
  if (!arguments.save_file.empty())
    require_writable("--save", arguments.save_file, arguments.force);
  std::error_code absent;
  if (std::filesystem::equivalent(arguments.request.options.out, arguments.file, absent))
    throw InputError("--out", "names the input itself; give another file");
}

}  // namespace

Exit run_command(const Arguments& arguments, Cluster* cluster) {
  const bool speaks = cluster == nullptr || cluster->rank() == 0;
  detail::Request request = arguments.request;
  if (request.command != Command::kFormula) request.document = read_document(arguments, cluster);
  if (speaks) check_outputs(arguments);
  if (speaks && !arguments.trace_file.empty()) write_trace(request.document->scenario(), arguments);

  StatusLine status;
  RowPrinter rows(arguments, status);
  if (request.options.out == "-") request.options.out.clear();
  request.on_row = [&](const Row& row, const SweepSummary& so_far) { rows.add(row, so_far); };
  // Each rank has a core of its own, unless told otherwise.
  const unsigned threads = cluster != nullptr && arguments.threads == 0 ? 1 : arguments.threads;
  const WatchedRun run(threads, cluster, status);
  const detail::Answer answer = detail::answer(request, run.control());
  status.clear();
  if (!speaks) return Exit::kDone;

  if (answer.events > 0 || request.command == Command::kSimulate)
    std::cerr << fmt::format("{} events in {:.3f} s\n", answer.events, status.seconds());
  if (request.command == Command::kSweep && rows.owns_output()) {
    std::cerr << answer.sheet().text();
  } else {
    std::cout << (arguments.json ? answer.json() : answer.sheet().text());
  }
  if (!arguments.save_file.empty())
    write_whole("--save", arguments.save_file, answer.optimized->text());
  return answer.status;
}

}  // namespace stockproof::cli
