#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "history/roles.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kRowsCompared = 300;

[[noreturn]] void ask_which(const Columns& columns, bool may_be_none) {
  throw InputError(
      "",
      fmt::format("the quantity could be under {}; name it with --quantity-column (or --column){}",
                  names_of(columns),
                  may_be_none ? ", or give --quantity-column none if each row is one unit" : ""));
}

class QuantityFinder {
 public:
  QuantityFinder(ColumnTable& table, const RowTimes& times, const ItemKeys& keys)
      : table_(table), times_(times), keys_(keys) {}

  Columns find() {
    Columns open = table_.columns_where([&](const Column& c) {
      const bool has_numbers =
          c.content == Content::kNumbers ||
          (c.content == Content::kNothing && c.values.size() > 1) ||
          (c.content != Content::kMoney && c.heading.of_numbers == Hint::kQuantity &&
           c.heading.is_plain &&
           std::ranges::any_of(c.numbers, [](double x) { return !std::isnan(x); }));
      const Hint hint = c.heading.of_numbers;
      return c.role == Role::kNone && has_numbers &&
             (hint == Hint::kNone || is_amount(hint) || table_.columns.size() == 1);
    });
    std::erase_if(open, [&](const Column* c) { return is_index(*c); });
    const bool names_items = std::ranges::any_of(keys_.columns, [](const Column* c) {
      return c->hint != Hint::kPlace && c->hint != Hint::kArea;
    });
    open = names_items || keys_.is_log ? in_list(open, names_items) : side_by_side(open);
    if (open.empty()) open = whole_totals();
    if (open.empty()) refuse_blank_quantity();
    if (open.empty() && !keys_.is_log && (times_.fill_periods || times_.slots.empty()))
      refuse_no_quantity();
    return open;
  }

 private:
  [[nodiscard]] bool is_index(const Column& column) const {
    constexpr std::size_t kRowsToTell = 10;
    return column.hint == Hint::kNone && table_.columns.size() > 1 &&
           (&column == &table_.columns.front() || table_.rows() >= kRowsToTell) &&
           column.values.size() > table_.rows() && are_consecutive(column.all_numbers());
  }

  // In a list of sales, they may as well be in a currency with no cents.
  Columns whole_totals() {
    Columns totals = table_.columns_where([&](const Column& c) {
      return c.role == Role::kNone && c.hint == Hint::kTotal && c.is_whole() && !follows_item(c);
    });
    if (totals.size() > (keys_.is_log ? 0 : 1)) ask_which(totals, keys_.is_log);
    return totals;
  }

  void refuse_blank_quantity() const {
    for (const Column& column : table_.columns) {
      if (column.content == Content::kNothing && is_amount(column.hint))
        throw InputError(
            "",
            fmt::format("has nothing under {}; give --quantity-column none if each row is one unit",
                        in_quotes(column.name)));
    }
  }

  // With a row in every period and no more, one unit in each row is no likely reading.
  void refuse_no_quantity() {
    const Columns numbers = table_.columns_where([](const Column& c) {
      return c.role == Role::kNone &&
             (c.content == Content::kNumbers || c.content == Content::kMoney);
    });
    if (!numbers.empty()) ask_which(numbers, !times_.slots.empty());
    if (times_.slots.empty())
      throw InputError("", "has no column of dates, times or quantities; name one with --column");
  }

  // The columns whose headings say most plainly that they are the quantity.
  static Columns best_named(const Columns& open, std::initializer_list<Hint> ranks,
                            bool plain_only) {
    for (const Hint hint : ranks) {
      for (const bool plain : {true, false}) {
        Columns found = open;
        std::erase_if(found, [&](const Column* c) {
          return c->heading.of_numbers != hint || c->heading.is_plain != plain;
        });
        if (!found.empty() && (plain || !plain_only)) return found;
      }
    }
    return {};
  }

  // Each column is an item, unless one is plainly the quantity and the rest describe the period.
  Columns side_by_side(Columns open) {
    if (open.size() > 2) {
      const std::vector<RowSum> sums = row_sums(open);
      const auto total =
          std::ranges::find_if(open, [&](const Column* c) { return is_sum_of_rest(*c, sums); });
      if (total != open.end()) open.erase(total);
    }
    const Columns named = best_named(open, {Hint::kQuantity, Hint::kMeasure, Hint::kSales}, true);
    if (named.size() == 1) note_if_money(*named.front());
    return named.empty() ? open : named;
  }

  struct RowSum {
    double sum = 0;
    int parts = 0;  // that are not 0
  };

  [[nodiscard]] std::vector<RowSum> row_sums(const Columns& columns) const {
    std::vector<RowSum> sums(table_.rows());
    for (const Column* column : columns) {
      for (std::size_t row = 0; row < sums.size(); ++row) {
        const double number = column->number(row);
        if (std::abs(number) > 0) sums[row] = {sums[row].sum + number, sums[row].parts + 1};
      }
    }
    return sums;
  }

  static bool is_sum_of_rest(const Column& column, const std::vector<RowSum>& sums) {
    constexpr std::size_t kFewestRows = 5;
    std::size_t telling = 0;
    for (std::size_t row = 0; row < sums.size(); ++row) {
      if (!(std::abs(sums[row].sum - 2 * column.number(row)) < 1e-6)) return false;
      telling += sums[row].parts > 2 ? 1 : 0;
    }
    return telling >= kFewestRows;
  }

  Columns in_list(Columns open, bool names_items) {
    Columns named = best_named(open, {Hint::kQuantity, Hint::kMeasure}, false);
    prefer(named, [](const Column* c) { return !c->heading.is_later; });
    if (named.size() > 1 && names_items) ask_which(named, false);
    // The weight of one piece is the same in each of its rows.
    if (named.size() == 1 && named.front()->hint == Hint::kMeasure && keys_.is_log &&
        follows_item(*named.front()))
      ask_which(named, true);
    if (!named.empty()) return named;
    std::erase_if(open, [&](const Column* c) { return is_no_quantity(*c); });
    if (times_.are_events) leave_unnamed(open);
    if (keys_.is_log)
      prefer(open, [](const Column* c) { return !looks_like_code(*c) || c->hint != Hint::kNone; });
    prefer(open, [&](const Column* c) { return !follows_item(*c); });
    prefer(open, [](const Column* c) { return c->hint != Hint::kNone && !has_cents(*c); });
    if (names_items &&
        std::ranges::all_of(open, [](const Column* c) { return c->hint == Hint::kNone; }))
      prefer(open, [](const Column* c) { return !has_cents(*c); });
    if (open.size() > 1 && (names_items || !best_named(open, {Hint::kSales}, true).empty()))
      ask_which(open, keys_.is_log);
    if (open.size() == 1) confirm(open.front());
    return open;
  }

  static bool is_unbroken(const Column& column) {
    const std::vector<double> numbers = column.all_numbers();
    const std::set distinct(numbers.begin(), numbers.end());
    return are_consecutive({distinct.begin(), distinct.end()});
  }

  // The last one left may still be something else.
  void confirm(Column* column) {
    const bool unnamed = column->hint == Hint::kNone;
    if (keys_.is_log && distinct_in(column->codes) > 1 &&
        ((looks_like_code(*column) && (unnamed || is_unbroken(*column))) || follows_item(*column) ||
         is_price_times_count(*column)))
      ask_which({column}, true);
    if (keys_.is_log && unnamed)
      table_.reading.notes.push_back(fmt::format(
          "{} was taken for the quantity from its values alone; --quantity-column changes that.",
          in_quotes(column->name)));
    note_if_money(*column);
  }

  void note_if_money(const Column& column) {
    const bool has_two_decimals = std::ranges::any_of(
        column.numbers, [](double x) { return std::abs(10 * x - std::round(10 * x)) > 1e-6; });
    if (column.hint == Hint::kSales && has_cents(column) && has_two_decimals)
      table_.reading.notes.push_back(fmt::format(
          "{} has two decimals, so it may be money; the rates are then in money, and not in units.",
          in_quotes(column.name)));
  }

  void leave_unnamed(Columns& open) {
    std::erase_if(open, [&](const Column* column) {
      if (column->hint != Hint::kNone) return false;
      table_.reading.notes.push_back(
          fmt::format("{} was not read as the events' sizes; --quantity-column makes it so.",
                      in_quotes(column->name)));
      return true;
    });
  }

  [[nodiscard]] bool follows_item(const Column& column) const {
    return !keys_.columns.empty() && determines(keys_.items.codes, column.codes);
  }

  // A receipt's number, what is the same all through a receipt, a price, or a line's value.
  [[nodiscard]] bool is_no_quantity(const Column& column) const {
    if (keys_.is_log && is_serial(column, times_.slots)) return true;
    if (keys_.is_log && has_cents(column) && follows_item(column)) return true;
    const auto shares_it = [&](const Column& receipt) {
      return &receipt != &column &&
             (receipt.hint == Hint::kDocument ||
              (receipt.hint == Hint::kNone && is_serial(receipt, {}))) &&
             determines(receipt.codes, column.codes, 0.995);
    };
    return (column.hint == Hint::kNone && keys_.is_log &&
            std::ranges::any_of(table_.columns, shares_it)) ||
           is_product(column);
  }

  [[nodiscard]] bool is_product(const Column& column) const {
    constexpr std::size_t kMostColumns = 40;
    if (table_.columns.size() > kMostColumns) return false;
    const std::size_t rows = std::min(table_.rows(), kRowsCompared);
    for (const Column& count : table_.columns) {
      for (const Column& price : table_.columns) {
        std::size_t agreeing = 0;
        std::size_t telling = 0;
        for (std::size_t row = 0; row < rows && &count != &column && &price != &column; ++row) {
          const bool agrees =
              std::abs(count.number(row) * price.number(row) - column.number(row)) < 0.011;
          agreeing += agrees ? 1 : 0;
          telling +=
              agrees && count.number(row) > 1 && price.number(row) != 1 && price.number(row) > 0
                  ? 1
                  : 0;
        }
        if (telling >= 3 && 10 * agreeing >= 9 * rows) return true;
      }
    }
    return false;
  }

  // Each item's values are whole multiples of its least, and that has cents.
  [[nodiscard]] bool is_price_times_count(const Column& column) const {
    if (!has_cents(column)) return false;
    std::vector<double> least(keys_.items.count, HUGE_VAL);
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      double& value = least[keys_.items.codes[row]];
      if (column.number(row) > 0) value = std::min(value, column.number(row));
    }
    std::size_t multiples = 0;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const double unit = least[keys_.items.codes[row]];
      const double count = column.number(row) / unit;
      multiples += unit > 0.25 && std::abs(count - std::round(count)) < 1e-3 ? 1 : 0;
    }
    return 10 * multiples >= 9 * table_.rows();
  }

  ColumnTable& table_;
  const RowTimes& times_;
  const ItemKeys& keys_;
};

}  // namespace

Columns find_quantities(ColumnTable& table, const RowTimes& times, const ItemKeys& keys) {
  Columns found = QuantityFinder(table, times, keys).find();
  for (Column* column : found) column->role = Role::kQuantity;
  return found;
}

}  // namespace stockproof::detail
