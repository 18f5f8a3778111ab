#include "plan/item_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <unordered_set>

#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"
#include "sweep/path_columns.hpp"

namespace stockproof::detail {
namespace {

std::string item_named_in(const CsvRow& row, const std::vector<std::size_t>& keys) {
  std::string name;
  for (const std::size_t key : keys) name += (name.empty() ? "" : " / ") + row.cells[key];
  return name;
}

}  // namespace

// Finds the history's name for one that has been through a spreadsheet, or was typed again.
class ItemNames {
 public:
  explicit ItemNames(const std::vector<std::string>& names) : exact_(names.begin(), names.end()) {
    for (const std::string& name : names) {
      const auto [entry, is_new] = loose_.try_emplace(loosely(name), &name);
      if (!is_new) entry->second = nullptr;
    }
  }

  /// Null if there is none, or more than one.
  [[nodiscard]] const std::string* match(const std::string& name) const {
    if (const auto found = exact_.find(name); found != exact_.end()) return &*found;
    const auto found = loose_.find(loosely(name));
    return found != loose_.end() ? found->second : nullptr;
  }

 private:
  static std::string loosely(const std::string& name) {
    std::string key = name.substr(std::min(name.find_first_not_of('0'), name.size()));
    for (char& c : key) c = lower_case(c);
    return key;
  }

  std::unordered_set<std::string> exact_;
  std::unordered_map<std::string, const std::string*> loose_;
};

ItemTable::Heading ItemTable::heading_of(const std::string& name) {
  static const std::map<std::string, Heading> plain{
      {"onhand", {"initial.on_hand", true}},        {"stock", {"initial.on_hand", true}},
      {"instock", {"initial.on_hand", true}},       {"stockonhand", {"initial.on_hand", true}},
      {"onorder", {"initial.pipeline", true}},      {"openorders", {"initial.pipeline", true}},
      {"stockonorder", {"initial.pipeline", true}}, {"leadtime", {"supply.lead_time"}},
      {"reviewperiod", {"policy.review_period"}},   {"packsize", {"policy.order_multiple"}},
      {"ordermultiple", {"policy.order_multiple"}}, {"minorder", {"policy.min_order"}},
      {"maxorder", {"policy.max_order"}},           {"fillrate", {"service.fill_rate"}},
      {"cycleservice", {"service.cycle_service"}}};
  if (const auto found = plain.find(fold_name(name)); found != plain.end()) return found->second;
  // A table of items often has a name, an id or a count of its own.
  const bool is_label =
      find_name(name, Names{"name", "id", "count", "demand"}) || !is_path_column(name);
  return {is_label ? "" : standard_path(name)};
}

ItemTable::ItemTable(const PlanOptions& options, const ScenarioDocument& document,
                     const HistoryList& histories) {
  try {
    if (!options.items.empty()) read(options, document, histories);
  } catch (const InputError& error) {
    throw InputError(printable(options.items.string()), error.what());
  }
}

// The history's own keys if it has them all, and otherwise the label that names the most items.
std::vector<std::size_t> ItemTable::key_columns(CsvReader& table, const HistoryList& histories,
                                                const ItemNames& known) const {
  const Names header(table.header().begin(), table.header().end());
  std::vector<std::vector<std::size_t>> choices(1);
  for (const auto& [name, role] :
       histories.reading ? histories.reading->columns : Reading().columns) {
    if (const auto place = find_name(name, header); place && role == Role::kItem)
      choices.front().push_back(*place);
  }
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (headings_[i].path.empty()) choices.push_back({i});
  }
  std::vector<std::size_t> matches(choices.size());
  for (auto row = table.next(); row; row = table.next()) {
    for (std::size_t i = 0; i < choices.size(); ++i)
      matches[i] += known.match(item_named_in(*row, choices[i])) != nullptr ? 1 : 0;
  }
  table.rewind();
  const auto best = std::ranges::max_element(matches);
  if (*best == 0)
    throw InputError("", fmt::format("has no column that names the history's items, such as {}",
                                     in_quotes(histories.names.front())));
  return choices[best - matches.begin()];
}

ItemRow ItemTable::row_from(const CsvRow& cells, const CsvReader& table) const {
  ItemRow row;
  if (cells.cells.size() > headings_.size())
    row.problem = describe_overflow(cells, headings_.size());
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    const auto& [path, is_stock] = headings_[i];
    const std::string& cell = cells.cells[i];
    if (path.empty() || cell.empty() || marks_missing(cell)) continue;
    const bool is_share = path.starts_with("service.") && cell.ends_with('%');
    const std::string figure = is_share ? cell.substr(0, cell.find_last_not_of("% ") + 1) : cell;
    std::string value = table.numbers().plain(figure, cells.line).value_or(cell);
    const std::optional<double> number = parse_number<double>(value);
    if (is_share && number) value = fmt::format("{:.12g}", *number / 100);
    if (path == "initial.pipeline" && number)
      value = *number == 0 ? "[]" : fmt::format("[{}]", value);
    (is_stock ? row.stock : row.settings).push_back(fmt::format("{}={}", path, value));
  }
  return row;
}

void ItemTable::read(const PlanOptions& options, const ScenarioDocument& document,
                     const HistoryList& histories) {
  const auto sets_something = [](const std::string& name) {
    return !heading_of(name).path.empty();
  };
  CsvReader table(options.items, {options.decimal, options.encoding},
                  [&](const auto& cells) { return std::ranges::any_of(cells, sets_something); });
  std::vector<std::string> used;
  for (const std::string& name : table.header()) {
    const Heading heading = heading_of(name);
    if (!heading.path.empty() && std::ranges::any_of(headings_, [&](const Heading& other) {
          return other.is_stock == heading.is_stock &&
                 fold_name(other.path) == fold_name(heading.path);
        }))
      throw InputError("", fmt::format("has two columns for {}; keep one", heading.path));
    headings_.push_back(heading);
    if (!heading.path.empty()) used.push_back(in_quotes(name));
    if (heading.path.empty() && !is_path(name)) require_plain_label(name, document);
  }
  if (used.empty())
    throw InputError("", "has no column for on_hand, on_order or a path such as supply.lead_time");
  const ItemNames known(histories.names);
  const std::vector<std::size_t> keys = key_columns(table, histories, known);
  const std::vector<std::string> respelled = read_rows(table, keys, options, known);
  std::vector<std::string> unused;
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    if (headings_[i].path.empty() && std::ranges::count(keys, i) == 0)
      unused.push_back(in_quotes(table.header()[i]));
  }
  notes_ = {fmt::format("Read {}: {}, which give {}.{}",
                        printable(options.items.filename().string()), counted(rows_.size(), "item"),
                        short_list(used, 20),
                        unused.empty() ? "" : " Not used: " + short_list(unused, 20) + ".")};
  notes_.insert(notes_.end(), table.notes().begin(), table.notes().end());
  if (!respelled.empty())
    notes_.push_back(fmt::format(
        "Names in the table of items were matched despite their case or leading zeros: {}.",
        short_list(respelled, 3)));
}

// A row with the very name comes before one that only resembles it.
std::vector<std::string> ItemTable::read_rows(CsvReader& table,
                                              const std::vector<std::size_t>& keys,
                                              const PlanOptions& options, const ItemNames& known) {
  std::vector<std::string> names;
  for (auto cells = table.next(); cells; cells = table.next()) {
    if (cells->kind == RowKind::kBlank) continue;
    const std::string name = item_named_in(*cells, keys);
    const auto [row, is_new] = rows_.try_emplace(name, row_from(*cells, table));
    if (is_new) {
      names.push_back(name);
    } else {
      row->second.problem =
          fmt::format("line {} of the table of items repeats this item; keep one row", cells->line);
    }
  }
  std::vector<std::string> respelled;
  for (const std::string& name : names) {
    const std::string* const match = known.match(name);
    if (match != nullptr && *match == name) continue;
    if (match != nullptr && !rows_.contains(*match)) {
      auto row = rows_.extract(name);
      row.key() = *match;
      rows_.insert(std::move(row));
      respelled.push_back(in_quotes(name) + " as " + in_quotes(*match));
    } else if (options.has_every_item) {
      strangers_.push_back(name);
    }
  }
  return respelled;
}

const ItemRow* ItemTable::row_of(const std::string& item) const {
  const auto found = rows_.find(item);
  return found == rows_.end() ? nullptr : &found->second;
}

}  // namespace stockproof::detail
