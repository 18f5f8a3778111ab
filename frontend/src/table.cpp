#include "stockproof/frontend/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "stockproof/detail/names.hpp"

namespace stockproof::detail {
namespace {

std::size_t letters_in(const std::string& text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xc0U) != 0x80; });
}

std::optional<int> decimals_for(const engine::Estimate& estimate) {
  if (!(estimate.half_width >= 1e-8 && estimate.half_width < 1e12)) return std::nullopt;
  return std::max(0, 1 - static_cast<int>(std::floor(std::log10(estimate.half_width))));
}

}  // namespace

Table::Table(Row headings, std::vector<std::size_t> text_columns)
    : text_columns_(std::move(text_columns)) {
  add(std::move(headings));
}

void Table::add(Row row) {
  for (std::string& cell : row) cell = printable(cell);
  rows_.push_back(std::move(row));
}

bool Table::is_text(std::size_t column) const {
  return std::ranges::count(text_columns_, column) > 0;
}

std::string Table::render() const {
  std::vector<std::size_t> widths;
  for (const Row& row : rows_) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], letters_in(row[i]));
  }
  std::string text;
  for (const Row& row : rows_) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - letters_in(row[i]), ' ');
      line += (is_text(i) ? row[i] + padding : padding + row[i]) + "  ";
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string format_number(double value) {
  if (!std::isfinite(value)) return "n/a";
  const bool long_whole = std::abs(value) >= 999'999.5 && std::abs(value) < 1e15;
  return long_whole ? fmt::format("{:.0f}", value) : fmt::format("{:.6g}", value + 0.0);
}

std::string format_mean(const engine::Estimate& estimate) {
  const std::optional<int> decimals = decimals_for(estimate);
  return decimals ? fmt::format("{:.{}f}", estimate.mean, *decimals) : format_number(estimate.mean);
}

std::string format_half_width(const engine::Estimate& estimate) {
  if (!std::isfinite(estimate.half_width)) return "n/a";
  const std::optional<int> decimals = decimals_for(estimate);
  return decimals ? fmt::format("{:.{}f}", estimate.half_width, *decimals)
                  : fmt::format("{:.2g}", estimate.half_width);
}

std::string format_estimate(const engine::Estimate& estimate) {
  return format_mean(estimate) +
         (std::isfinite(estimate.half_width) ? " +/- " + format_half_width(estimate) : "");
}

}  // namespace stockproof::detail
