#include "history/stock_column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "history/spelling.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

// NaN for a blank, or a word that is neither yes nor no.
std::vector<double> figures_under(const Column& column) {
  static const std::vector<std::string_view> yes{"true", "yes", "y", "x", "ja", "oui", "si"};
  static const std::vector<std::string_view> no{"false", "no", "n", "nein", "non"};
  std::vector<double> figures = column.numbers;
  for (std::size_t code = 0; code < figures.size(); ++code) {
    if (find_name(column.values[code], yes)) figures[code] = 1;
    if (find_name(column.values[code], no)) figures[code] = 0;
  }
  return figures;
}

}  // namespace

std::optional<StockColumn::Kind> StockColumn::kind_under(const std::string& heading) {
  std::string rest = fold_name(without_accents(heading));
  const auto take = [&](std::initializer_list<std::string_view> words) {
    bool found = false;
    for (const std::string_view word : words) {
      const std::size_t at = rest.find(word);
      if (at != std::string::npos) rest.erase(at, word.size());
      found = found || at != std::string::npos;
    }
    return found;
  };
  const bool flags =
      take({"soldout", "stockout", "outofstock", "oos", "ausverkauft", "rupture", "agotado"});
  const bool closes = take({"instock", "leftover", "unsold", "remaining"});
  const bool opens = take({"available"});
  const bool stock =
      take({"stock", "inventory", "onhand", "soh", "lagerbestand", "bestand", "voorraad"});
  const bool at_end = take({"closing", "ending", "end", "eod", "left"});
  const bool at_start = take({"opening", "starting", "start", "beginning", "anfangs"});
  take({"quantity", "qty", "units", "level", "flag", "ofday", "is", "was", "at", "?"});
  if (!rest.empty() || !(flags || closes || opens || stock)) return std::nullopt;
  return flags               ? Kind::kFlag
         : closes || at_end  ? Kind::kClosing
         : opens || at_start ? Kind::kOpening
                             : Kind::kEither;
}

StockColumn::StockColumn(ColumnTable& table, const std::string& name)
    : table_(table), is_named_(!name.empty()) {
  if (fold_name(name) == "none" && table.find("--stock-column", name) == nullptr) return;
  Columns found =
      is_named_ ? Columns{&table.named("--stock-column", name)}
                : table.columns_where([](const Column& c) {
                    return c.role == Role::kNone && kind_under(c.title) &&
                           (c.content == Content::kNumbers ||
                            std::ranges::any_of(figures_under(c), [](double x) { return x == 1; }));
                  });
  // The only column of figures is the quantity, whatever it is called.
  if (found.empty() || (!is_named_ && table.columns.size() < 3)) return;
  column_ = std::ranges::min(found, {}, [](const Column* c) { return kind_under(c->title); });
  if (column_->role != Role::kNone)
    throw InputError("--stock-column",
                     in_quotes(column_->name) + " is the column of times or quantities");
  column_->role = Role::kStock;
}

std::vector<bool> StockColumn::rows_sold_out(const ItemKeys& keys, const Columns& quantities) {
  if (column_ == nullptr) return {};
  const Column* const sales = quantities.empty() ? nullptr : quantities.front();
  Kind kind = kind_under(column_->title).value_or(Kind::kEither);
  if (quantities.size() > 1 && is_named_)
    throw InputError(
        "--stock-column",
        "needs a row for each item and period, and this table has an item in each column");
  // An export may repeat today's stock in each of an item's rows.
  if (quantities.size() > 1 ||
      (!is_named_ && kind != Kind::kFlag && determines(keys.items.codes, column_->codes, 1))) {
    column_->role = Role::kNone;
    return {};
  }
  const std::vector<double> figures = figures_under(*column_);
  const auto sold_in = [&](std::size_t row) { return sales != nullptr ? sales->number(row) : 1; };
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    const double figure = figures[column_->codes[row]];
    if (is_named_ && std::isnan(figure) && !column_->is_missing(row))
      table_.refuse_cell(*column_, row, "number, yes or no");
    if (kind == Kind::kEither && sold_in(row) > figure) kind = Kind::kClosing;
  }
  std::vector<bool> sold_out(table_.rows());
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    const double figure = figures[column_->codes[row]];
    sold_out[row] =
        kind == Kind::kFlag ? figure > 0 : figure <= (kind == Kind::kClosing ? 0 : sold_in(row));
  }
  table_.reading.notes.push_back(
      fmt::format("{} was read as {}, so the shelf ran empty in {}; --stock-column changes that.",
                  in_quotes(column_->name),
                  kind == Kind::kFlag      ? "a flag for selling out"
                  : kind == Kind::kClosing ? "the stock at the end of each period"
                                           : "the stock at the start of each period",
                  counted(std::count(sold_out.begin(), sold_out.end(), true), "row")));
  return sold_out;
}

}  // namespace stockproof::detail
