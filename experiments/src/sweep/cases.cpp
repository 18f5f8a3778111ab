#include "sweep/cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "stockproof/detail/field.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"
#include "sweep/path_columns.hpp"

namespace stockproof::detail {
namespace {

void add_setting(const std::string& path, const std::string& value, Case& item) {
  const bool text = takes_text(path.substr(path.rfind('.') + 1));
  const std::optional<double> number = text ? std::nullopt : parse_number<double>(value);
  item.inputs.push_back(number && std::abs(*number) < 0x1p53 ? Cell(*number) : Cell(value));
  item.overrides.push_back(path + "=" + (text ? json_text(value) : value));
}

}  // namespace

Cases::Cases(const ScenarioDocument& document, const SweepOptions& options)
    : axes_(read_grid(document)) {
  if (axes_.empty() && options.cases.empty())
    throw InputError(
        "sweep",
        R"(is missing; give a grid such as {"demand.rate": [5, 10]}, or --cases TABLE.csv)");
  add_files(document, {});
  try {
    if (!options.cases.empty()) open_table(document, options);
  } catch (const InputError& error) {
    throw InputError(printable(options.cases.string()), error.what());
  }
  for (const Axis& axis : axes_) {
    if (static_cast<double>(size()) * static_cast<double>(axis.size) > kMostCases)
      throw InputError("sweep", fmt::format("has more than the limit of {:g} cases", kMostCases));
    grid_size_ *= axis.size;
    for (const std::string& path : axis.paths) {
      if (!is_path(path))
        throw InputError("sweep",
                         unknown_name("key", path.substr(0, path.find('.')), first_steps()));
      inputs_.push_back(path);
    }
  }
  std::set<std::string> seen;
  for (const std::string& name : inputs_) {
    if (!seen.insert(fold_name(name)).second)
      throw InputError("sweep",
                       fmt::format("{} is given twice in the grid and the table; give it once",
                                   in_quotes(name)));
  }
}

void Cases::open_table(const ScenarioDocument& document, const SweepOptions& options) {
  CsvReader& table =
      table_.emplace(options.cases, TableOptions{options.decimal, options.encoding, options.sheet},
                     [](const auto& cells) { return std::ranges::any_of(cells, is_path_column); });
  files_.insert(options.cases == "-" ? "/dev/stdin" : options.cases);
  inputs_ = table.header();
  for (const std::string& name : inputs_) {
    is_label_.push_back(!is_path_column(name));
    if (!is_label_.back()) continue;
    require_plain_label(name, document);
    labels_.push_back(name);
  }
  if (labels_.size() == inputs_.size())
    throw InputError("", "has no column named by a path, such as demand.rate");
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    if (!is_label_[i]) inputs_[i] = standard_path(inputs_[i]);
    fingerprint_.add(inputs_[i]);
  }
  // The rows and the labels count as they did in 0.4, so that its sweeps still resume.
  for (auto row = table.next_of_any_kind(); row; row = table.next_of_any_kind()) {
    if (row->kind == RowKind::kBlank) continue;
    Case item;
    add_table_row(*row, item);
    if (std::ranges::any_of(item.overrides, [](const std::string& setting) {
          return fold_name(setting).find("file") != std::string::npos;
        }))
      add_files(document, item.overrides);
    for (std::size_t i = 0; i < item.inputs.size(); ++i)
      fingerprint_.add(is_label_[i] && marks_missing(row->cells[i]) ? "" : text_of(item.inputs[i]));
    for (const std::string& setting : item.overrides) {
      if (setting.starts_with("claims")) fingerprint_.add(setting);  // their digits matter
    }
  }
  table.rewind();
  describe_table(options.cases);
}

void Cases::describe_table(const std::filesystem::path& file) {
  const CsvReader& table = table_.value();
  std::vector<std::string> paths;
  for (std::size_t i = 0; i < is_label_.size(); ++i) {
    if (!is_label_[i]) paths.push_back(inputs_[i]);
  }
  notes_ = {fmt::format("Read {}{}: {}, which set {}.",
                        file == "-" ? "standard input" : printable(file.filename().string()),
                        table.sheet().empty() ? "" : ", sheet " + in_quotes(table.sheet()),
                        counted(table.row_count(), "row"), short_list(paths))};
  notes_.insert(notes_.end(), table.notes().begin(), table.notes().end());
  for (const auto& [kind, what] :
       {std::pair{RowKind::kTotal, "totals"}, {RowKind::kMarkup, "markup"}}) {
    if (table.count_of(kind) > 0)
      notes_.push_back(
          fmt::format("Left out: {} of {}.", counted(table.count_of(kind), "row"), what));
  }
  if (const std::uint64_t blank = table.count_of(RowKind::kBlank); blank > 0)
    notes_.push_back(
        fmt::format("The table has {}, and such a case keeps the scenario's own values.",
                    counted(blank, "blank row")));
}

bool Cases::was_numbered_otherwise() const {
  return table_ && table_->count_of(RowKind::kTotal) + table_->count_of(RowKind::kMarkup) +
                           table_->count_of(RowKind::kBlank) >
                       0;
}

void Cases::add_files(const ScenarioDocument& document, const std::vector<std::string>& settings) {
  try {
    for (const std::filesystem::path& file : files_named(document.with(settings)))
      files_.insert(file);
  } catch (const InputError&) {
    // The case says so in its row.
  }
}

CsvRow Cases::table_row(std::uint64_t index) {
  constexpr std::size_t kRowsKept = 256;  // for threads that ask out of turn
  const std::scoped_lock lock(mutex_);
  if (index + recent_.size() < rows_read_) {
    table_->rewind();
    recent_.clear();
    rows_read_ = 0;
  }
  for (; rows_read_ <= index; ++rows_read_) {
    std::optional<CsvRow> row = table_->next();
    if (!row) throw NoAnswer("the table of cases was changed while it was being read");
    recent_.push_back(*std::move(row));
    if (recent_.size() > kRowsKept) recent_.pop_front();
  }
  return recent_[index + recent_.size() - rows_read_];
}

void Cases::add_table_row(const CsvRow& row, Case& item) const {
  if (row.cells.size() > is_label_.size()) item.problem = describe_overflow(row, is_label_.size());
  for (std::size_t i = 0; i < is_label_.size(); ++i) {
    const std::string& cell = row.cells[i];
    const bool is_text = is_label_[i] || takes_text(inputs_[i].substr(inputs_[i].rfind('.') + 1));
    if (cell.empty() || (!is_text && marks_missing(cell))) {
      item.inputs.emplace_back();
    } else if (is_label_[i]) {
      item.inputs.emplace_back(cell);
    } else {
      add_setting(inputs_[i],
                  is_text ? cell : table_->numbers().plain(cell, row.line).value_or(cell), item);
    }
  }
}

Case Cases::at(std::uint64_t index) {
  Case item;
  if (table_) add_table_row(table_row(index / grid_size_), item);
  std::uint64_t stride = grid_size_;
  for (const Axis& axis : axes_) {
    stride /= axis.size;
    const std::vector<std::string> values = axis.values_at(index / stride % axis.size);
    for (std::size_t i = 0; i < values.size(); ++i) add_setting(axis.paths[i], values[i], item);
  }
  return item;
}

}  // namespace stockproof::detail
