#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "stockproof/detail/names.hpp"
#include "stockproof/frontend/command.hpp"
#include "text_output.hpp"

namespace stockproof::detail {
namespace {

std::string short_text(const Cell& cell) {
  constexpr std::size_t kLongest = 60;
  if (const double* number = std::get_if<double>(&cell)) return format_number(*number);
  const std::string text = text_of(cell);
  return text.size() > kLongest ? in_quotes(text) : text;
}

bool is_main_result(const std::string& column) {
  const std::string figure = column.substr(column.rfind('.') + 1);
  for (const char* main : {"verdict", "reorder_point", "order_up_to", "order_quantity", "delay",
                           "target", "max_order", "optimality", "saving", "saving_half_width"}) {
    if (figure == main) return true;
  }
  return column == "cost" || column == "cost_half_width" || column == "fill_rate" ||
         column == "fill_rate_half_width" || column.starts_with("details.") ||
         column.ends_with("_analytic") || column.ends_with("_relative_error");
}

std::string tallied(const std::map<std::string, std::uint64_t>& counts) {
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [name, count] : counts) parts.push_back(fmt::format("{} {}", count, name));
  return fmt::to_string(fmt::join(parts, ", "));
}

Table failures_by_input(const SweepSummary& summary) {
  Table table({"input", "disagreements, of the cases at each value"}, {0, 1});
  for (std::size_t i = 0; i < summary.patterns.size(); ++i) {
    const FailurePattern& pattern = summary.patterns[i];
    std::vector<std::string> parts;
    for (const auto& [value, count] : pattern.by_value)
      parts.push_back(fmt::format("{}: {}/{}", short_text(value), count.failures, count.cases));
    if (pattern.too_many_values && pattern.least_failing)
      parts = {fmt::format("all from {} to {}", format_number(*pattern.least_failing),
                           format_number(pattern.most_failing.value()))};
    const std::string& input = summary.columns[i + 1];
    if (!parts.empty() && !input.starts_with("claims") &&
        std::ranges::count(summary.labels, input) == 0)
      table.add({input, fmt::to_string(fmt::join(parts, ", "))});
  }
  return table;
}

}  // namespace

Table table_of(const std::vector<Row>& rows, const SweepSummary& summary) {
  const auto is_ok = [&](const Row& row) { return text_of(summary.cell(row, "status")) == "ok"; };
  const bool all_ok = std::ranges::all_of(rows, is_ok);
  std::vector<std::size_t> shown;
  std::vector<std::size_t> text_columns;
  Table::Row headings;
  for (std::size_t i = 0; i < summary.columns.size(); ++i) {
    const std::string& column = summary.columns[i];
    const bool wanted =
        i <= summary.input_count || is_main_result(column) || (column == "message" && !all_ok);
    if (!wanted || std::ranges::all_of(rows, [&](const Row& row) { return row[i] == Cell(); }))
      continue;
    if (std::ranges::any_of(
            rows, [&](const Row& row) { return std::holds_alternative<std::string>(row[i]); }))
      text_columns.push_back(shown.size());
    shown.push_back(i);
    headings.push_back(i > summary.input_count && column.ends_with("_half_width") ? "+/- 95%"
                                                                                  : column);
  }
  Table table(headings, text_columns);
  for (const Row& row : rows) {
    Table::Row cells;
    for (const std::size_t i : shown) {
      if (const double* error = std::get_if<double>(&row[i]);
          error != nullptr &&
          (summary.columns[i].ends_with("_half_width") || summary.columns[i].ends_with("_error"))) {
        cells.push_back(fmt::format("{:.2g}", *error));
        continue;
      }
      const bool is_message = summary.columns[i] == "message";
      cells.push_back(is_message ? (is_ok(row) ? "" : first_clause(text_of(row[i])))
                                 : short_text(row[i]));
    }
    table.add(std::move(cells));
  }
  return table;
}

Sheet as_sheet(const Scenario& /*scenario*/, const SweepSummary& summary) {
  Sheet sheet{.cautions = summary.notes};
  sheet.add(summary.notes);
  Table ranges({"over the cases", "least", "mean", "most"});
  for (const auto& [column, range] : summary.ranges)
    ranges.add({column, format_number(range.least),
                format_number(range.sum / static_cast<double>(range.count)),
                format_number(range.most)});
  sheet.add(ranges);
  if (!summary.worst_failures.empty()) {
    sheet.add(table_of(summary.worst_failures, summary), "The largest disagreements");
    sheet.add(failures_by_input(summary));
  }
  sheet.headline = fmt::format("{} of {} cases done by {}: {}.", summary.finished, summary.cases,
                               name(summary.task), tallied(summary.statuses));
  if (!summary.verdicts.empty())
    sheet.headline += fmt::format(" Verdicts: {}.", tallied(summary.verdicts));
  Sheet::Lines lines{sheet.headline};
  if (!summary.verdicts.empty())
    lines.push_back(fmt::format("The chance of any false alarm in the whole table is {:g}%.",
                                100 * kFalseAlarmRate));
  if (summary.finished < summary.cases)
    lines.emplace_back(
        "PARTIAL: the sweep was interrupted. If it has an --out file, the same command with "
        "--resume completes it.");
  if (summary.resumed > 0)
    lines.push_back(fmt::format("The results file already held {} of them.", summary.resumed));
  if (!summary.labels.empty())
    lines.push_back(fmt::format("These columns are labels, and change nothing: {}.",
                                fmt::join(summary.labels, ", ")));
  if (const std::optional<Row>& row = summary.first_problem)
    lines.push_back(fmt::format("The first problem is in case {}: {}", text_of(row->front()),
                                text_of(summary.cell(*row, "message"))));
  for (const auto& [note, count] : summary.case_notes) {
    lines.push_back(fmt::format("In {}: {}", counted(count, "case"), note));
    sheet.cautions.push_back(lines.back());
  }
  if (!summary.case_notes.empty())
    lines.emplace_back("The message column of --out or --json has every case's notes.");
  sheet.add(lines);
  return sheet;
}

}  // namespace stockproof::detail
