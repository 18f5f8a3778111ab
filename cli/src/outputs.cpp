#include "outputs.hpp"

#include <exception>

#include "stockproof/frontend/output_file.hpp"
#include "trace_file.hpp"

namespace stockproof::cli {

std::vector<detail::NamedOutput> outputs_of(const Arguments& arguments) {
  std::vector<detail::NamedOutput> outputs{{"--out", arguments.request.options.out},
                                           {"--save", arguments.save_file},
                                           {"--trace", arguments.trace_file},
                                           {"--report", arguments.report_file}};
  std::erase_if(outputs, [](const detail::NamedOutput& output) {
    return output.file.empty() || (output.option == "--out" && output.file == "-");
  });
  return outputs;
}

void check_outputs(const Arguments& arguments, const detail::Request& request) {
  detail::checked_inputs(request);
  for (const auto& [option, file] : request.outputs) {
    for (const detail::NamedOutput& other : request.outputs) {
      if (other.option != option && detail::is_same_file(file, other.file))
        throw InputError(option, "names the same file as " + other.option + "; give another");
    }
    std::error_code absent;
    const bool streams = option == "--trace" && std::filesystem::is_other(file, absent);
    // A sweep opens its own results, which it may have to resume.
    if (streams || (option == "--out" && request.command->gives_rows)) continue;
    const bool is_stale =
        (option == "--report" && detail::file_starts_with(file, detail::kReportStart)) ||
        (option == "--trace" && (detail::file_starts_with(file, kTraceHeader) ||
                                 std::filesystem::file_size(file, absent) == 0));
    detail::require_writable(option, file, arguments.force || is_stale);
  }
}

void deliver(const Arguments& arguments, const detail::Answer& answer,
             const std::function<void()>& print) {
  std::exception_ptr failure;
  const auto attempt = [&](const std::function<void()>& step) {
    try {
      step();
    } catch (const std::exception&) {
      if (!failure) failure = std::current_exception();
    }
  };
  const auto save = [&](const char* option, const std::string& file, const auto& text) {
    if (!file.empty()) attempt([&] { detail::write_whole(option, file, text()); });
  };
  // Printing may wait on a pager, and the plots may take a while.
  const std::string out = arguments.request.options.out;
  save("--save", arguments.save_file, [&] { return answer.optimized.value().text(); });
  if (answer.table && out != "-") save("--out", out, answer.table);
  attempt(print);
  save("--report", arguments.report_file, [&] { return answer.report(arguments.command_line); });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stockproof::cli
