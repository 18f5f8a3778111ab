#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stockproof/detail/csv_reader.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

// Spaces and apostrophes group digits under either mark, and all become one space.
std::string with_plain_signs(std::string_view cell) {
  std::string text(cell);
  for (const auto& [from, to] : {std::pair<std::string_view, const char*>{"\u00a0", " "},
                                 {"\u202f", " "},
                                 {"\u2009", " "},
                                 {"\u2019", " "},
                                 {"'", " "},
                                 {"\u2212", "-"}}) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at))
      text.replace(at, from.size(), to);
  }
  // Accounts write a negative number as (5) or as 5-.
  if (text.size() > 2 && text.starts_with('(') && text.ends_with(')'))
    return "-" + text.substr(1, text.size() - 2);
  if (text.size() > 1 && text.ends_with('-')) return "-" + text.substr(0, text.size() - 1);
  return text;
}

std::optional<std::string> read_with_mark(std::string text, char mark) {
  const std::string grouping{mark == '.' ? ',' : '.', ' '};
  const std::size_t start = text.find_first_not_of("+-");
  if (start == std::string::npos) return std::nullopt;
  std::size_t end = std::min(text.find_first_of(std::string{mark, 'e', 'E'}), text.size());
  if (text.find_first_of(grouping) < end) {
    if (text[start] == '0') return std::nullopt;
    for (; end > start + 3; end -= 4) {
      if (grouping.find(text[end - 4]) == std::string::npos || end - 4 == start)
        return std::nullopt;
      text.erase(end - 4, 1);
    }
  }
  if (text.find_first_of(grouping) != std::string::npos) return std::nullopt;
  std::ranges::replace(text, mark, '.');
  if (!std::isfinite(parse_number<double>(text).value_or(HUGE_VAL))) return std::nullopt;
  return text;
}

// With a decimal point, and with a decimal comma.
std::array<std::optional<std::string>, 2> both_readings(std::string_view cell) {
  constexpr std::size_t kLongestNumber = 60;
  if (cell.empty() || cell.size() > kLongestNumber) return {};
  if (cell.find_first_not_of("0123456789") == std::string_view::npos)
    return {std::string(cell), std::string(cell)};
  const std::string text = with_plain_signs(cell);
  return {read_with_mark(text, '.'), read_with_mark(text, ',')};
}

}  // namespace

NumberStyle::NumberStyle(char delimiter, const std::string& decimal)
    : delimiter_(delimiter), given_(!decimal.empty()) {
  if (!given_) return;
  constexpr std::array<std::string_view, 2> kMarks{"point", "comma"};
  const std::optional<std::size_t> mark = find_name(decimal, kMarks);
  if (!mark) throw InputError("--decimal", unknown_name("mark", decimal, kMarks));
  (*mark == 0 ? point_ : comma_) = true;
}

void NumberStyle::observe(std::string_view cell) {
  if (given_ || std::ranges::none_of(cell, [](char c) { return c == '.' || c == ','; })) return;
  const auto [by_point, by_comma] = both_readings(cell);
  point_ = point_ || (by_point && !by_comma);
  comma_ = comma_ || (by_comma && !by_point);
}

std::optional<std::string> NumberStyle::plain(std::string_view cell, std::uint64_t line) const {
  const auto [by_point, by_comma] = both_readings(cell);
  if (!by_point || !by_comma || *by_point == *by_comma) return by_point ? by_point : by_comma;
  if (point_ != comma_) return point_ ? by_point : by_comma;
  // With no other sign, a mark is decimal where the delimiter makes that its usual job.
  const bool has_comma = cell.find(',') != std::string_view::npos;
  if (!point_ && has_comma == (delimiter_ == ';')) return has_comma ? by_comma : by_point;
  throw InputError(
      "", fmt::format("line {}: {} could be {} or {}; give --decimal point or --decimal comma",
                      line, in_quotes(cell), *by_point, *by_comma));
}

}  // namespace stockproof::detail
