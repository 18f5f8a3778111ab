#include "row_printer.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iostream>

namespace stockproof::cli {
RowPrinter::RowPrinter(const Arguments& arguments, StatusLine& status)
    : owes_report_(!arguments.report_file.empty()), status_(status) {
  const std::filesystem::path& out = arguments.request.options.out;
  if (out == "-") form_ = Form::kCsv;
  if (out.empty()) form_ = Form::kTable;
  if (form_ != Form::kNone && arguments.json) form_ = Form::kJsonLines;
}

void RowPrinter::add(const Row& row, const SweepSummary& so_far) {
  if (form_ != Form::kNone) print(row, so_far);
  status_.show_count(so_far.finished, so_far.cases, "cases", so_far.resumed);
}

void RowPrinter::print(const Row& row, const SweepSummary& so_far) {
  constexpr std::size_t kMostAligned = 1000;
  constexpr double kLongestWait = 30;
  if (form_ == Form::kTable) {
    if (first_summary_.columns.empty()) first_summary_ = so_far;
    waiting_.push_back(row);
    const bool more_to_come = so_far.finished < so_far.cases;
    if (more_to_come && waiting_.size() < kMostAligned &&
        status_.seconds() < printed_at_ + kLongestWait)
      return;
  }
  status_.clear();
  if (form_ == Form::kCsv && so_far.finished == 1)
    std::cout << detail::csv_record({so_far.columns.begin(), so_far.columns.end()});
  if (form_ == Form::kCsv) std::cout << detail::csv_record(row);
  if (form_ == Form::kJsonLines) std::cout << detail::json_record(so_far.columns, row);
  if (form_ == Form::kTable)
    std::cout << detail::table_of(std::exchange(waiting_, {}), so_far).render() << '\n';
  printed_at_ = status_.seconds();
  if (!std::cout.flush() && !owes_report_) throw NoAnswer("the result could not be written");
}

void RowPrinter::finish() {
  if (waiting_.empty()) return;
  status_.clear();
  std::cout << detail::table_of(std::exchange(waiting_, {}), first_summary_).render() << '\n';
}

}  // namespace stockproof::cli
