#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "stockproof/detail/history_list.hpp"
#include "stockproof/detail/names.hpp"

namespace stockproof::detail {

std::string HistoryKey::option() const {
  std::string text = "--" + std::string(name);
  std::ranges::replace(text, '_', '-');
  return text;
}

std::span<const HistoryKey> history_keys() {
  using Options = HistoryOptions;
  static constexpr std::array<HistoryKey, 11> kKeys{{
      {"column", &Options::column, "NAME", "Read this item or column alone"},
      {"time_column", &Options::time_column, "NAME", "The column of dates or times"},
      {"item_column", &Options::item_column, "NAME,...|none",
       "The columns that name each row's item"},
      {"quantity_column", &Options::quantity_column, "NAME|none", "The column of quantities"},
      {"kind", &Options::kind, "times|gaps|periods", "What the figures are"},
      {"layout", &Options::layout, "columns|rows", "Where the items are"},
      {"absent", &Options::absent, "zero|missing", "What a period with no row means"},
      {"date_order", &Options::date_order, "dmy|mdy", "Whether the day or the month is first"},
      {"decimal", &Options::decimal, "point|comma", "The decimal mark, if it is unclear"},
      {"sheet", &Options::sheet, "NAME", "The sheet of a workbook"},
      {"encoding", &Options::encoding, "NAME", "The text's encoding, if it is not Unicode"},
  }};
  return kKeys;
}

std::string_view name_of(Role role) {
  constexpr std::array<std::string_view, 5> kRoles{"none", "time", "item", "quantity", "stock"};
  return kRoles.at(static_cast<std::size_t>(role));
}

std::vector<std::string> Reading::account() const {
  const auto with_role = [&](Role role, const char* otherwise) {
    std::vector<std::string> names;
    for (const auto& [name, its_role] : columns) {
      if (its_role == role) names.push_back(in_quotes(name));
    }
    return names.empty() ? otherwise : short_list(names, role == Role::kNone ? 20 : 8);
  };
  const std::string unused = with_role(Role::kNone, "");
  const std::string span =
      periods > 0 ? fmt::format("{} of {}", counted(periods, "period"), time_unit) : "events";
  const bool unit_is_plain = time_unit.find(' ') == std::string::npos;
  std::vector<std::string> names;
  names.reserve(first_items.size());
  for (const std::string& name : first_items) names.push_back(in_quotes(name));
  if (items > names.size()) names.push_back(fmt::format("{} more", items - names.size()));
  return {
      fmt::format("Read {}{}: {}, giving {} from {} to {}.", file,
                  sheet.empty() ? "" : ", sheet " + in_quotes(sheet), counted(rows, "row"),
                  periods == 0    ? span
                  : unit_is_plain ? counted(periods, time_unit)
                                  : span,
                  first, last),
      fmt::format("Time: {}. Item: {}. Quantity: {}.{}",
                  with_role(Role::kTime, periods_across ? "the headings" : "the order of the rows"),
                  with_role(Role::kItem, periods_across ? "each row"
                                         : items > 1    ? "each column"
                                                        : "one only"),
                  with_role(Role::kQuantity, "one unit in each row"),
                  unused.empty() ? "" : " Not used: " + unused + "."),
      fmt::format("It holds {}: {}.", counted(items, "item"), short_list(names, names.size()))};
}

}  // namespace stockproof::detail
