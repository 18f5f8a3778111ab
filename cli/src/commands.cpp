#include "commands.hpp"

#include <fmt/format.h>

#include <iostream>

#include "outputs.hpp"
#include "row_printer.hpp"
#include "signals.hpp"
#include "stockproof/frontend/bundled.hpp"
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

std::string listing_text(const Arguments& arguments) {
  if (arguments.listing == Listing::kSchema) return detail::scenario_schema();
  if (!arguments.example.empty()) return std::string(detail::example_text(arguments.example));
  return detail::example_table().render() + "\nTo save one: stockproof example NAME > FILE\n";
}

void print_answer(const Arguments& arguments, const detail::Answer& answer,
                  const RowPrinter& rows) {
  if (arguments.request.command->gives_rows && rows.owns_output()) {
    std::cerr << answer.sheet().text();
  } else if (answer.table && arguments.request.options.out == "-") {
    std::cerr << answer.sheet().text();
    std::cout << answer.table();
  } else {
    std::cout << (arguments.json ? answer.json() : answer.sheet().text());
  }
  std::cout.flush();
}

}  // namespace

Exit run_command(const Arguments& arguments, Cluster* cluster) {
  const bool speaks = cluster == nullptr || cluster->rank() == 0;
  if (arguments.listing != Listing::kNone) {
    if (speaks) std::cout << listing_text(arguments);
    return Exit::kDone;
  }
  detail::Request request = arguments.request;
  request.file = arguments.file;
  if (speaks) request.outputs = outputs_of(arguments);
  if (cluster != nullptr && request.options.cases == "-")
    throw InputError("--cases",
                     "every rank reads the table, and standard input reaches only the first; give "
                     "a file, or add --no-mpi to run each process alone");
  if (request.command->input == CommandInput::kHistory) {
    if (!speaks) return Exit::kDone;
    request.histories = detail::list_histories(arguments.file, request.history);
  } else if (request.command->input == CommandInput::kScenario) {
    request.document = read_document(arguments, cluster);
  }
  if (speaks) check_outputs(arguments, request);
  finish_before_stopping();
  if (speaks && !arguments.trace_file.empty()) write_trace(request.document->scenario(), arguments);

  StatusLine status;
  RowPrinter rows(arguments, status);
  if (request.options.out == "-") request.options.out.clear();
  request.on_row = [&](const Row& row, const SweepSummary& so_far) { rows.add(row, so_far); };
  request.plan.on_progress = [&](std::uint64_t done, std::uint64_t all) {
    if (done > 0) return status.show_count(done, all, "items");
    if (speaks) status.show_stage(all == 0 ? "reading the history" : "learning from the catalogue");
  };
  // Each rank has a core of its own, unless told otherwise.
  const unsigned threads = cluster != nullptr && arguments.threads == 0 ? 1 : arguments.threads;
  const WatchedRun run(threads, cluster, status);
  const detail::Answer answer = detail::answer(request, run.control());
  rows.finish();
  status.clear();
  if (!speaks) return Exit::kDone;

  if (answer.events > 0 || request.command->can_trace)
    std::cerr << fmt::format("{} events in {:.3f} s\n", answer.events, status.seconds());
  deliver(arguments, answer, [&] { print_answer(arguments, answer, rows); });
  return answer.status;
}

}  // namespace stockproof::cli
