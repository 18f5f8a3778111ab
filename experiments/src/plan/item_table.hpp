#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "stockproof/detail/csv_reader.hpp"
#include "stockproof/detail/plan.hpp"

namespace stockproof::detail {

/// What one row of the table sets. Each entry is "PATH=VALUE".
struct ItemRow {
  std::vector<std::string> settings;
  std::vector<std::string> stock;  ///< today's, as paths under `initial`
  std::string problem;
};

class ItemNames;

/// The table of `--items`.
class ItemTable {
 public:
  /// It is empty if the options name none. Throws InputError.
  ItemTable(const PlanOptions& options, const ScenarioDocument& document,
            const HistoryList& histories);

  [[nodiscard]] bool is_given() const { return !notes_.empty(); }
  /// Null if the item has none.
  [[nodiscard]] const ItemRow* row_of(const std::string& item) const;
  /// Those that the history lacks, in the table's order.
  [[nodiscard]] const std::vector<std::string>& strangers() const { return strangers_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

 private:
  struct Heading {
    std::string path;  // empty for a label
    bool is_stock = false;
  };

  void read(const PlanOptions& options, const ScenarioDocument& document,
            const HistoryList& histories);
  /// Returns the names that were matched loosely.
  std::vector<std::string> read_rows(CsvReader& table, const std::vector<std::size_t>& keys,
                                     const PlanOptions& options, const ItemNames& known);
  static Heading heading_of(const std::string& name);
  [[nodiscard]] std::vector<std::size_t> key_columns(CsvReader& table, const HistoryList& histories,
                                                     const ItemNames& known) const;
  [[nodiscard]] ItemRow row_from(const CsvRow& cells, const CsvReader& table) const;

  std::vector<Heading> headings_;
  std::unordered_map<std::string, ItemRow> rows_;
  std::vector<std::string> strangers_;
  std::vector<std::string> notes_;
};

}  // namespace stockproof::detail
