#include "commands.hpp"

#include <fmt/format.h>

#include <fstream>
#include <iostream>

#include "output_file.hpp"
#include "row_printer.hpp"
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
  if (arguments.listing == Listing::kSchema) return std::string(detail::scenario_schema());
  if (!arguments.example.empty()) return std::string(detail::example_text(arguments.example));
  return detail::example_table().render() + "\nTo save one: stockproof example NAME > FILE\n";
}

bool holds_report(const std::string& path) {
  std::string start(detail::kReportStart.size(), ' ');
  std::error_code absent;
  if (std::filesystem::is_regular_file(path, absent))
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == detail::kReportStart;
}

// Before the work, so that none is lost.
void check_outputs(const Arguments& arguments) {
  const std::string out = arguments.request.options.out;
  if (!arguments.save_file.empty())
    require_writable("--save", arguments.save_file, arguments.force);
  if (!arguments.report_file.empty())
    require_writable("--report", arguments.report_file,
                     arguments.force || holds_report(arguments.report_file));
  if (arguments.request.command == Command::kFit && !out.empty() && out != "-")
    require_writable("--out", out, arguments.force);
  std::vector<std::string> others{arguments.file, arguments.request.options.cases};
  for (const auto& [option, path] : {std::pair{"--out", out},
                                     {"", arguments.save_file},
                                     {"", arguments.trace_file},
                                     {"--report", arguments.report_file}}) {
    for (const std::string& other : others) {
      if (*option != '\0' && is_same_file(path, other))
        throw InputError(option, other == arguments.file
                                     ? "names the input itself; give another file"
                                     : "names a file that this command also uses; give another");
    }
    others.push_back(path);
  }
}

void write_outputs(const Arguments& arguments, const detail::Answer& answer) {
  const std::string out = arguments.request.options.out;
  if (!arguments.save_file.empty())
    write_whole("--save", arguments.save_file, answer.optimized.value().text());
  if (answer.fitted && !out.empty() && out != "-") write_whole("--out", out, answer.fitted());
  if (!arguments.report_file.empty())
    write_whole("--report", arguments.report_file, answer.report(arguments.command_line));
}

}  // namespace

Exit run_command(const Arguments& arguments, Cluster* cluster) {
  const bool speaks = cluster == nullptr || cluster->rank() == 0;
  if (arguments.listing != Listing::kNone) {
    if (speaks) std::cout << listing_text(arguments);
    return Exit::kDone;
  }
  detail::Request request = arguments.request;
  if (request.command == Command::kFit) {
    if (!speaks) return Exit::kDone;
    request.histories = read_histories(arguments.file, arguments.history);
  } else if (request.command != Command::kFormula) {
    request.document = read_document(arguments, cluster);
  }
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
  } else if (answer.fitted && arguments.request.options.out == "-") {
    std::cout << answer.fitted();
  } else {
    std::cout << (arguments.json ? answer.json() : answer.sheet().text());
  }
  std::cout.flush();  // the plots may take a while
  write_outputs(arguments, answer);
  return answer.status;
}

}  // namespace stockproof::cli
