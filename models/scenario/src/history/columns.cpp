#include "history/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "history/dates.hpp"
#include "stockproof/detail/csv_reader.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

bool stands_for_nothing(const std::string& cell) {
  return cell.empty() || marks_missing(cell) || cell == "null" || cell == "NULL" ||
         cell == "None" || cell == "NaT";
}

// Empty if it has none.
std::string without_currency(std::string cell) {
  for (const std::string_view sign :
       {"€", "$", "£", "¥", "₹", "%", "EUR", "USD", "GBP", "CHF", "kr", "zł"}) {
    const std::size_t at = cell.find(sign);
    if (at == std::string::npos || (at > 1 && at + sign.size() + 1 < cell.size())) continue;
    cell.erase(at, sign.size());
    std::erase_if(cell, [](char c) { return c == ' ' || c == '\xc2' || c == '\xa0'; });
    return cell;
  }
  return {};
}

class ColumnParser {
 public:
  ColumnParser(Column& column, const NumberStyle& style, const std::vector<std::uint32_t>& lines)
      : column_(column), style_(style), lines_(lines) {}

  void parse() {
    constexpr std::size_t kEnough = 300;
    std::vector<std::size_t> counts(column_.values.size());
    for (const std::uint32_t code : column_.codes) ++counts[code];
    column_.numbers.assign(counts.size(), NAN);
    std::map<Content, std::size_t> seen;
    std::size_t codes = 0;  // such as 85123A, among plain numbers
    for (code_ = 1; code_ < counts.size(); ++code_) {
      const std::string& value = column_.values[code_];
      if (stands_for_nothing(value)) continue;
      const Content content = read_value(value, code_ <= kEnough);
      if (code_ > kEnough) continue;
      seen[content] += counts[code_];
      codes += content == Content::kText && value.find_first_of("0123456789") != std::string::npos
                   ? counts[code_]
                   : 0;
    }
    if (!seen.empty())
      column_.content =
          std::ranges::max_element(seen, {}, [](const auto& entry) { return entry.second; })->first;
    const Hint hint = column_.heading.of_numbers;
    const bool is_named = column_.heading.of_text == Hint::kItem && hint == Hint::kItem;
    // Items may be called NA, Mars or 10-2001.
    if ((hint == Hint::kNone && column_.content == Content::kNumbers &&
         4 * codes > seen[Content::kNumbers]) ||
        (is_named && counts.size() > 1 && column_.content != Content::kNumbers) ||
        (column_.content != Content::kText && column_.content != Content::kNumbers &&
         column_.content != Content::kDates && 10 * seen[Content::kText] > seen[column_.content]))
      column_.content = Content::kText;
    column_.hint =
        column_.content == Content::kNumbers || column_.content == Content::kNothing ? hint
        : column_.content == Content::kMoney ? (hint == Hint::kOther ? hint : Hint::kPrice)
                                             : column_.heading.of_text;
  }

 private:
  double number_in(const std::string& text) {
    try {
      return parse_number<double>(style_.plain(text, 0).value_or("")).value_or(NAN);
    } catch (const InputError& error) {
      // It matters only if the column is used.
      const std::string message = error.what();
      if (column_.doubt.empty())
        column_.doubt = fmt::format(
            "line {}{}", lines_[std::ranges::find(column_.codes, code_) - column_.codes.begin()],
            message.substr(message.find(':')));
      return parse_number<double>(NumberStyle(',', "point").plain(text, 0).value_or(""))
          .value_or(NAN);
    }
  }

  // "5 kg" is 5, so long as every such cell has the same unit.
  double amount_in(const std::string& value) {
    const std::size_t end = value.find_last_of("0123456789") + 1;
    const std::string unit = fold_name(value.substr(end));
    if (!is_amount(column_.heading.of_numbers) || column_.heading.of_text == Hint::kItem ||
        end == 0 || unit.empty() || unit == "k" || unit == "m" ||
        (!unit_.empty() && unit != unit_) ||
        unit.find_first_not_of("abcdefghijklmnopqrstuvwxyz.") != std::string::npos)
      return NAN;
    unit_ = unit;
    return number_in(value.substr(0, end));
  }

  // "W7" or "Week 7", under the name of a period.
  [[nodiscard]] double period_number_in(const std::string& value) const {
    if (column_.heading.of_numbers != Hint::kPeriod || looks_like_date(value)) return NAN;
    const std::optional<int> number =
        parse_number<int>(value.substr(value.find_first_of("0123456789")));
    return number ? static_cast<double>(*number) : NAN;
  }

  Content read_value(const std::string& value, bool in_full) {
    double& number = column_.numbers[code_];
    const bool has_digit = value.find_first_of("0123456789") != std::string::npos;
    if (!has_digit) {
      if (!in_full) return Content::kText;
      return month_named(value) > 0   ? Content::kMonths
             : is_weekday_name(value) ? Content::kWeekdays
                                      : Content::kText;
    }
    number = number_in(value);
    const Hint hint = column_.heading.of_numbers;
    const bool compact = value.size() == 8 && number > 19e6 && number < 21e6 &&
                         (hint == Hint::kTime || hint == Hint::kPeriod || hint == Hint::kNone);
    if (!std::isnan(number))
      return compact && in_full && looks_like_date(value) ? Content::kDates : Content::kNumbers;
    if (number = number_in(without_currency(value)); !std::isnan(number)) return Content::kMoney;
    if (number = amount_in(value); !std::isnan(number)) return Content::kNumbers;
    if (number = period_number_in(value); !std::isnan(number)) return Content::kNumbers;
    if (!in_full) return Content::kText;
    return looks_like_date(value) ? Content::kDates
           : time_of_day(value)   ? Content::kClock
                                  : Content::kText;
  }

  Column& column_;
  const NumberStyle& style_;
  const std::vector<std::uint32_t>& lines_;
  std::uint32_t code_ = 0;
  std::string unit_;
};

void name_columns(const std::vector<std::string>& header, ColumnTable& table) {
  std::vector<std::string> names = header;
  tell_apart(names, [](std::size_t i) { return fmt::format("column {}", i + 1); });
  // Forecasting libraries call the quantity y, beside a time ds or a unique_id.
  const bool y_is_demand =
      std::ranges::count(header, "ds") + std::ranges::count(header, "unique_id") > 0;
  for (std::size_t i = 0; i < header.size(); ++i)
    table.columns.push_back(
        {header[i], names[i],
         read_heading(y_is_demand && header[i] == "y" ? "quantity" : header[i])});
}

std::vector<std::string> all_names(const ColumnTable& table) {
  std::vector<std::string> names;
  names.reserve(table.columns.size());
  for (const Column& column : table.columns) names.push_back(column.name);
  return names;
}

}  // namespace

bool Column::is_missing(std::size_t row) const {
  return stands_for_nothing(cell(row));
}

std::vector<double> Column::all_numbers() const {
  std::vector<double> all;
  for (const std::uint32_t code : codes) {
    if (!std::isnan(numbers[code])) all.push_back(numbers[code]);
  }
  return all;
}

bool Column::is_whole() const {
  return content == Content::kNumbers &&
         std::ranges::none_of(numbers, [](double x) { return x - std::floor(x) > 0; });
}

Columns ColumnTable::columns_where(const std::function<bool(const Column&)>& test) {
  Columns found;
  for (Column& column : columns) {
    if (test(column)) found.push_back(&column);
  }
  return found;
}

Column* ColumnTable::find(const char* option, const std::string& name) {
  const std::optional<std::size_t> place = place_of_name(option, name, all_names(*this));
  return place ? &columns[*place] : nullptr;
}

Column& ColumnTable::named(const char* option, const std::string& name) {
  Column* const column = find(option, name);
  if (column == nullptr) refuse_name(option, name, all_names(*this));
  return *column;
}

double ColumnTable::number_at(const Column& column, std::size_t row) const {
  if (!column.doubt.empty()) throw InputError("", column.doubt);
  if (std::isnan(column.number(row)) && !column.is_missing(row)) refuse_cell(column, row, "number");
  return column.number(row);
}

void ColumnTable::refuse_cell(const Column& column, std::size_t row, const char* kind) const {
  throw InputError(
      "", fmt::format("line {}: {} under {} is not a {}; correct it or leave it blank", lines[row],
                      in_quotes(column.cell(row)), in_quotes(column.name), kind));
}

void ColumnTable::leave_out(const std::string& kind, const std::function<bool(std::size_t)>& test) {
  std::vector<bool> goes(rows());
  for (std::size_t row = 0; row < rows(); ++row) goes[row] = test(row);
  const std::size_t going = std::count(goes.begin(), goes.end(), true);
  if (going == 0) return;
  if (going == rows()) throw InputError("", "has no rows of data, but for " + kind);
  if (!kind.empty()) reading.left_out[kind] += going;
  const auto thin = [&](auto& by_row) {
    std::size_t kept = 0;
    for (std::size_t row = 0; row < goes.size(); ++row) {
      if (!goes[row]) by_row[kept++] = by_row[row];
    }
    by_row.resize(kept);
  };
  thin(lines);
  for (Column& column : columns) thin(column.codes);
}

ColumnTable read_columns(const std::filesystem::path& file, const HistoryOptions& options) {
  constexpr double kMostCells = 1e8;
  CsvReader reader(file, {options.decimal, options.encoding, options.sheet});
  const std::size_t width = reader.header().size();
  if (static_cast<double>(reader.row_count()) * static_cast<double>(width) > kMostCells)
    throw InputError("", fmt::format("has more than the limit of {:g} cells", kMostCells));
  ColumnTable table{
      .reading = {.file = file == "-" ? "standard input" : printable(file.filename().string()),
                  .sheet = reader.sheet(),
                  .rows = reader.count_of(RowKind::kData) + reader.count_of(RowKind::kTotal),
                  .notes = reader.notes()}};
  if (const std::uint64_t totals = reader.count_of(RowKind::kTotal); totals > 0)
    table.reading.left_out["totals"] = totals;
  name_columns(reader.header(), table);
  for (Column& column : table.columns) column.codes.reserve(reader.row_count());
  table.lines.reserve(reader.row_count());
  std::vector<std::unordered_map<std::string, std::uint32_t>> known(width, {{"", 0}});
  for (auto row = reader.next(); row; row = reader.next()) {
    if (row->cells.size() > width) throw InputError("", describe_overflow(*row, width));
    table.lines.push_back(static_cast<std::uint32_t>(row->line));
    for (std::size_t i = 0; i < width; ++i) {
      Column& column = table.columns[i];
      const auto [entry, is_new] = known[i].try_emplace(row->cells[i], column.values.size());
      if (is_new) column.values.push_back(row->cells[i]);
      column.codes.push_back(entry->second);
    }
  }
  for (Column& column : table.columns) ColumnParser(column, reader.numbers(), table.lines).parse();
  return table;
}

std::optional<std::size_t> place_of_name(const char* option, const std::string& name,
                                         std::span<const std::string> names) {
  if (name.empty()) return std::nullopt;
  if (const auto same = std::ranges::find(names, name); same != names.end())
    return same - names.begin();
  const std::string wanted = fold_name(name);
  std::vector<std::string> alike;
  std::optional<std::size_t> place;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string folded = fold_name(names[i]);
    if (folded != wanted && !folded.starts_with(wanted + "(column") &&
        !folded.starts_with(wanted + "(line"))
      continue;
    alike.push_back(in_quotes(names[i]));
    place = i;
  }
  if (alike.size() < 2) return place;
  throw InputError(option, fmt::format("{} is the name of {}; give one of those in full",
                                       in_quotes(name), short_list(alike)));
}

void refuse_name(const char* option, const std::string& name, std::span<const std::string> names) {
  constexpr std::size_t kMostListed = 20;
  const std::span<const std::string> listed = names.first(std::min(kMostListed, names.size()));
  const std::vector<std::string_view> choices(listed.begin(), listed.end());
  throw InputError(option, printable(unknown_name("name", name, choices)) +
                               (names.size() > kMostListed ? ", ..." : ""));
}

bool tell_apart(std::vector<std::string>& names,
                const std::function<std::string(std::size_t)>& place) {
  std::unordered_map<std::string, std::size_t> uses;
  for (const std::string& name : names) ++uses[name];
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (uses[names[i]] > 1) names[i] += " (" + place(i) + ")";
  }
  return uses.size() < names.size();
}

void prefer(Columns& columns, const std::function<bool(const Column*)>& test) {
  if (std::ranges::any_of(columns, test)) std::erase_if(columns, std::not_fn(test));
}

std::string names_of(std::span<Column* const> columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Column* column : columns) names.push_back(in_quotes(column->name));
  return short_list(names);
}

}  // namespace stockproof::detail
