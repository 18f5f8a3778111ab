#include "sweep/rows.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

#include "stockproof/detail/csv_reader.hpp"
#include "stockproof/detail/document.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/detail/overloaded.hpp"

namespace stockproof::detail {

std::string text_of(const Cell& cell) {
  return std::visit(
      Overloaded{[](std::monostate) { return std::string(); },
                 [](bool flag) { return std::string(flag ? "true" : "false"); },
                 [](double number) { return fmt::format(FMT_COMPILE("{}"), number + 0.0); },
                 [](const std::string& text) { return text; }},
      cell);
}

std::string csv_record(const Row& row) {
  std::string record;
  for (const Cell& cell : row) {
    const auto* text = std::get_if<std::string>(&cell);
    record += text != nullptr ? text_cell(*text) : text_of(cell);
    record += ',';
  }
  record.back() = '\n';
  return record;
}

std::string json_record(const std::vector<std::string>& columns, const Row& row) {
  std::string record;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const auto* text = std::get_if<std::string>(&row[i]);
    const std::string value = text != nullptr ? json_text(*text) : text_of(row[i]);
    record += (i == 0 ? "{" : ",") + json_text(columns[i]) + ":" + (value.empty() ? "null" : value);
  }
  return record + "}\n";
}

// Each cell is its kind, then a number: its value, or the length of the text that follows.
std::string pack_row(const Row& row) {
  std::string bytes;
  for (const Cell& cell : row) {
    const double number = std::visit(
        Overloaded{[](std::monostate) { return 0.0; },
                   [](const std::string& text) { return static_cast<double>(text.size()); },
                   [](auto value) { return static_cast<double>(value); }},
        cell);
    bytes += static_cast<char>(cell.index());
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
    if (const auto* text = std::get_if<std::string>(&cell)) bytes += *text;
  }
  return bytes;
}

Row unpack_row(std::string_view bytes) {
  Row row;
  while (!bytes.empty()) {
    const char kind = bytes.front();
    double number = 0;
    std::memcpy(&number, bytes.data() + 1, sizeof number);
    bytes.remove_prefix(1 + sizeof number);
    Cell& cell = row.emplace_back();
    if (kind == 1) cell = number != 0;
    if (kind == 2) cell = number;
    if (kind == 3)
      bytes.remove_prefix(
          cell.emplace<std::string>(bytes.substr(0, static_cast<std::size_t>(number))).size());
  }
  return row;
}

std::optional<Row> read_csv_record(std::string_view record, const std::vector<std::string>& header,
                                   const SweepSummary& summary) {
  const std::vector<std::string> texts = split_record(record);
  if (texts.size() != header.size()) return std::nullopt;
  Row row;
  for (const std::string& column : summary.columns) {
    Cell& cell = row.emplace_back();
    const auto place = std::ranges::find(header, column);
    if (place == header.end() || texts[place - header.begin()].empty()) continue;
    const std::string& text = texts[place - header.begin()];
    const std::optional<double> number = parse_number<double>(text);
    cell = text;
    if (column == "exact") cell = text == "true";
    if (number && std::isfinite(*number) && text_of(*number) == text &&
        std::ranges::count(summary.labels, column) == 0)
      cell = *number;
  }
  return row;
}

std::vector<std::string> keys_of_json_record(std::string_view record) {
  const Json object = parse_json(record);
  std::vector<std::string> keys;
  for (auto item = object.begin(); object.is_object() && item != object.end(); ++item)
    keys.push_back(item.key());
  return keys;
}

std::optional<Row> read_json_record(std::string_view record, const std::vector<std::string>& keys,
                                    const std::vector<std::string>& header,
                                    const SweepSummary& summary) {
  const Json object = parse_json(record);
  if (!object.is_object()) return std::nullopt;
  Row row;
  for (const std::string& column : summary.columns) {
    const auto place = std::ranges::find(header, column);
    const Json value =
        place == header.end() ? Json() : object.value(keys[place - header.begin()], Json());
    Cell& cell = row.emplace_back();
    if (value.is_boolean()) cell = value.get<bool>();
    if (value.is_number()) cell = value.get<double>();
    if (value.is_string()) cell = value.get<std::string>();
  }
  return row;
}

}  // namespace stockproof::detail
