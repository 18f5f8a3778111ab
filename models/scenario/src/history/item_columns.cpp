#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "history/roles.hpp"
#include "history/stray_rows.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

bool can_label(const Column& column) {
  return column.role == Role::kNone &&
         (column.content == Content::kText || column.is_whole() || column.hint == Hint::kItem);
}

Columns labels_with(ColumnTable& table, std::initializer_list<Hint> hints) {
  return table.columns_where(
      [&](const Column& c) { return can_label(c) && std::ranges::count(hints, c.hint) > 0; });
}

void add_key(Column& column, ItemKeys& keys) {
  column.role = Role::kItem;
  keys.columns.push_back(&column);
  keys.items = keys.items.split_by(column.codes);
}

bool splits(const Column& column, const Groups& groups) {
  return groups.count_split_by(column.codes) > groups.count;
}

// In a large sorted file most rows repeat the one before, so `determines` alone is misled.
bool fixes(const Codes& first, const Codes& second) {
  const std::size_t pairs = Groups::all_in_one(first.size()).split_by(first).count_split_by(second);
  return determines(first, second) && 2 * pairs < 3 * distinct_in(first);
}

// True if the option settles the keys.
bool add_given_keys(ColumnTable& table, const std::string& given, ItemKeys& keys) {
  if (given.empty()) return false;
  if (Column* column = table.find("--item-column", given)) {
    add_key(*column, keys);
  } else if (fold_name(given) != "none") {
    for (const std::string_view name : split_at(given, ","))
      add_key(table.named("--item-column", std::string(name)), keys);
  }
  return true;
}

// In the file's order, less any that is the same throughout.
ItemKeys tidied(ItemKeys keys) {
  std::ranges::sort(keys.columns);
  for (std::size_t i = 0; i < keys.columns.size() && keys.columns.size() > 1;) {
    if (distinct_in(keys.columns[i]->codes) > 1 || keys.columns[i]->hint == Hint::kItem) {
      ++i;
      continue;
    }
    keys.columns[i]->role = Role::kNone;
    keys.columns.erase(keys.columns.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return keys;
}

class KeyFinder {
 public:
  KeyFinder(ColumnTable& table, const RowTimes& times)
      : table_(table),
        times_(times),
        slots_(times.slots.empty() ? Groups::all_in_one(table.rows())
                                   : Groups::all_in_one(table.rows()).split_by(times.slots)),
        keys_{{}, Groups::all_in_one(table.rows())} {}

  ItemKeys find(const std::string& given) {
    if (!add_given_keys(table_, given, keys_)) {
      for (Column* column :
           labels_with(table_, {Hint::kItem, Hint::kPlace, Hint::kDescription, Hint::kName}))
        fill_down(table_, *column);
      const bool named = add_named_item();
      for (Column* place : labels_with(table_, {Hint::kPlace})) {
        if (recurs(*place) && (keys_.columns.empty() || splits(*place, keys_.items)))
          add_key(*place, keys_);
      }
      const bool completed = repeats() >= kOften && complete_panel(named);
      if (!named && !completed && (repeats() >= kSometimes || !times_.fill_periods))
        add_unnamed_item();
      refuse_mixed_movements();
      note_pooling();
      note_copied_rows();
    }
    keys_.is_log = times_.are_events || repeats() >= kSometimes;
    return tidied(std::move(keys_));
  }

 private:
  static constexpr double kOften = 0.2;
  static constexpr double kSometimes = 0.05;

  // The share of rows whose item already has a row in that period.
  [[nodiscard]] double repeats() const {
    return times_.slots.empty() ? 0 : slots_.repeats_split_by(keys_.items.codes);
  }

  [[nodiscard]] bool recurs(const Column& column) const {
    return 2 * distinct_in(column.codes) <= table_.rows();
  }

  // Of several, the first; but a code that splits it much further is the one that is stocked.
  bool add_named_item() {
    for (const Hint hint : {Hint::kItem, Hint::kDescription}) {
      Column* best = nullptr;
      for (Column* column : labels_with(table_, {hint})) {
        const std::size_t distinct = distinct_in(column->codes);
        const bool is_remark = hint == Hint::kDescription &&
                               (!recurs(*column) || (repeats() == 0 && times_.fill_periods));
        const bool numbers_rows = distinct == table_.rows() && distinct > 2 &&
                                  column->content == Content::kNumbers && repeats() == 0;
        if (!is_remark && !numbers_rows &&
            (best == nullptr || (recurs(*column) && 4 * distinct > 5 * distinct_in(best->codes))))
          best = column;
      }
      if (best == nullptr) continue;
      add_key(*best, keys_);
      return true;
    }
    return false;
  }

  [[nodiscard]] Columns open_labels() {
    Columns found = labels_with(table_, {Hint::kName, Hint::kNone, Hint::kGroup, Hint::kArea});
    std::erase_if(found, [&](const Column* c) { return !recurs(*c) || distinct_in(c->codes) < 2; });
    return found;
  }

  // The fewest columns that leave one row for each item in most periods. Chance would not do that.
  bool complete_panel(bool named) {
    constexpr std::size_t kMostTried = 7;
    Columns open = open_labels();
    if (!named)
      std::ranges::copy(labels_with(table_, {Hint::kDocument, Hint::kOther}),
                        std::back_inserter(open));
    std::erase_if(open, [&](const Column* c) {
      const bool numbers_lines = named && slots_.repeats_split_by(c->codes) == 0;
      const bool numbers_receipts = slots_.count > 1 && fixes(c->codes, slots_.codes);
      return distinct_in(c->codes) * slots_.count > 4 * table_.rows() || numbers_lines ||
             numbers_receipts;
    });
    std::ranges::stable_sort(open, {}, [](const Column* c) {
      return c->content != Content::kText && c->hint == Hint::kNone;
    });
    open.resize(std::min(open.size(), kMostTried));
    for (int size = 1; size <= 3; ++size) {
      for (unsigned subset = 1; subset < 1U << open.size(); ++subset) {
        Columns more;
        for (std::size_t i = 0; i < open.size(); ++i) {
          if ((subset >> i & 1U) != 0) more.push_back(open[i]);
        }
        if (std::popcount(subset) != size || !makes_panel(more)) continue;
        for (Column* column : more) add_key(*column, keys_);
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool makes_panel(const Columns& more) const {
    auto most_cells = static_cast<double>(keys_.items.count * slots_.count);
    for (const Column* column : more) most_cells *= static_cast<double>(column->values.size());
    if (most_cells < 0.99 * static_cast<double>(table_.rows())) return false;
    Groups items = keys_.items;
    for (const Column* column : more) items = items.split_by(column->codes);
    const bool may_be_amounts = std::ranges::any_of(more, [](const Column* c) {
      return c->content != Content::kText &&
             (c->hint == Hint::kNone || c->hint == Hint::kDocument || c->hint == Hint::kOther);
    });
    const double density =
        static_cast<double>(table_.rows()) / static_cast<double>(items.count * slots_.count);
    return density >= (may_be_amounts ? 0.75 : 0.25) &&
           slots_.repeats_split_by(items.codes) <= 0.01;
  }

  // What is the same all day, or all through a receipt, says nothing of the item.
  [[nodiscard]] bool follows_the_sale(const Column& column) {
    if (!times_.slots.empty() &&
        (fixes(slots_.codes, column.codes) || fixes(column.codes, slots_.codes)))
      return true;
    return std::ranges::any_of(table_.columns, [&](const Column& receipt) {
      return &receipt != &column && receipt.role == Role::kNone &&
             (receipt.hint == Hint::kDocument ||
              (receipt.hint == Hint::kNone && is_serial(receipt, {}))) &&
             fixes(receipt.codes, column.codes);
    });
  }

  void add_unnamed_item() {
    Columns open = open_labels();
    std::erase_if(open, [&](const Column* c) {
      const bool is_figure = c->content != Content::kText && c->hint == Hint::kNone &&
                             (!looks_like_code(*c) || repeats() < kSometimes);
      return is_figure || c->hint == Hint::kArea || is_serial(*c, times_.slots) ||
             follows_the_sale(*c);
    });
    prefer(open, [](const Column* c) { return c->hint != Hint::kGroup; });
    prefer(open,
           [](const Column* c) { return c->hint != Hint::kNone || c->content == Content::kText; });
    // A category, or a second name for the same item, follows from the item.
    for (std::size_t i = open.size(); i-- > 0;) {
      if (std::ranges::any_of(open, [&](const Column* c) {
            return c != open[i] && fixes(c->codes, open[i]->codes);
          }))
        open.erase(open.begin() + static_cast<std::ptrdiff_t>(i));
    }
    const bool has_amount = std::ranges::any_of(table_.columns, [](const Column& c) {
      return c.role == Role::kQuantity || is_amount(c.hint);
    });
    const bool is_sure = open.size() == 1 && (open.front()->content == Content::kText ||
                                              open.front()->hint != Hint::kNone || has_amount);
    if (open.empty() && has_amount && repeats() >= kOften) {
      open = open_labels();
      std::erase_if(open, [&](const Column* c) {
        return c->hint != Hint::kNone || is_serial(*c, times_.slots) || follows_the_sale(*c);
      });
    }
    if (is_sure) return add_key(*open.front(), keys_);
    if (open.empty()) return;
    throw InputError(
        "", fmt::format(
                "the items could be named under {}; give --item-column with the names that apply, "
                "with commas between, or --item-column none",
                names_of(open)));
  }

  void refuse_mixed_movements() const {
    for (const Column& column : table_.columns) {
      if (column.role != Role::kNone || column.content != Content::kText ||
          !mixes_movements(column))
        continue;
      std::string keys;
      for (const Column* key : keys_.columns) keys += (keys.empty() ? "" : ",") + key->name;
      throw InputError("",
                       fmt::format("by {}, only some rows seem to be demand; give --item-column {} "
                                   "to keep the kinds apart, or --item-column {} to add them up",
                                   in_quotes(column.name),
                                   in_quotes(keys + (keys.empty() ? "" : ",") + column.name),
                                   keys.empty() ? "none" : in_quotes(keys)));
    }
  }

  // Two exports that overlap. In a list of sales, rows of one day would also differ.
  void note_copied_rows() {
    const double repeated = repeats();
    if (repeated == 0 || std::ranges::none_of(table_.columns, is_amount, &Column::hint)) return;
    Groups alike = Groups::all_in_one(table_.rows());
    for (const Column& column : table_.columns) {
      alike = alike.split_by(column.codes);
      if (alike.repeats() < repeated) return;
    }
    table_.reading.notes.push_back(
        fmt::format("The file has {} the same as an earlier one. They were added up, so take out "
                    "any that are copies.",
                    counted(table_.rows() - alike.count, "row")));
  }

  void note_pooling() {
    if (repeats() < kSometimes) return;
    Columns pooled = open_labels();
    std::erase_if(pooled, [&](const Column* c) {
      return (c->content != Content::kText && c->hint == Hint::kNone) ||
             fixes(keys_.items.codes, c->codes) || fixes(slots_.codes, c->codes);
    });
    if (pooled.empty()) return;
    table_.reading.notes.push_back(
        fmt::format("Rows were added up whatever they have under {}; --item-column with several "
                    "names keeps them apart.",
                    names_of(pooled)));
  }

  ColumnTable& table_;
  const RowTimes& times_;
  Groups slots_;
  ItemKeys keys_;
};

}  // namespace

std::string ItemKeys::name_at(std::size_t row) const {
  std::string name;
  for (const Column* column : columns)
    name += (name.empty() ? "" : " / ") + (column->codes[row] == 0 ? "(blank)" : column->cell(row));
  return name;
}

ItemKeys find_item_keys(ColumnTable& table, const RowTimes& times, const HistoryOptions& options) {
  return KeyFinder(table, times).find(options.item_column);
}

ItemKeys find_row_labels(ColumnTable& table, const HistoryOptions& options,
                         const Codes& year_of_row) {
  ItemKeys keys{{}, Groups::all_in_one(table.rows())};
  if (add_given_keys(table, options.item_column, keys)) return keys;
  Columns open = table.columns_where([&](const Column& c) {
    const bool is_figure =
        c.content != Content::kText && (c.hint != Hint::kNone || &c != &table.columns.front());
    return can_label(c) &&
           (!is_figure || c.hint == Hint::kItem || c.hint == Hint::kPlace || c.hint == Hint::kName);
  });
  std::ranges::stable_sort(open, {}, [](const Column* c) {
    return c->hint == Hint::kItem         ? 0
           : c->hint == Hint::kPlace      ? 1
           : c->content == Content::kText ? 2
                                          : 3;
  });
  for (Column* column : open) {
    const Groups rows = year_of_row.empty() ? keys.items : keys.items.split_by(year_of_row);
    if (rows.count == table.rows() && (!keys.columns.empty() || !year_of_row.empty())) break;
    fill_down(table, *column);
    if (keys.columns.empty() || splits(*column, rows)) add_key(*column, keys);
  }
  return tidied(keys);
}

}  // namespace stockproof::detail
