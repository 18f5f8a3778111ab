#include "world/audit.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>

namespace stockproof::detail {
namespace {

void assert_book(bool balances, const StockPoint& point, std::string_view book) {
  if (balances) return;
  fmt::print(stderr, "stockproof: the books of \"{}\" do not balance: {}\n", point.model().node->id,
             book);
  std::abort();
}

// The position, less the units whose sale has been tallied but not yet made or lost.
double balance_of(const StockPoint& point) {
  const bool loses = point.model().features.has(Feature::kLostSales);
  return static_cast<double>(point.stock().position() - (loses ? point.unsettled_demand() : 0));
}

}  // namespace

void Audit::open(std::span<const StockPoint> points) {
  opening_balances_.clear();
  for (const StockPoint& point : points) opening_balances_.push_back(balance_of(point));
}

void Audit::check_point(std::span<const StockPoint> points, Index number, const Link* link) const {
  const StockPoint& point = points[number];
  const Stock& stock = point.stock();
  const Tally& tally = point.tally();
  const bool loses = point.model().features.has(Feature::kLostSales);
  assert_book(stock.on_hand() >= 0 && stock.backlog() >= 0, point, "an amount is negative");
  assert_book(stock.on_hand() == 0 || stock.backlog() == 0, point, "stock stands beside a backlog");
  assert_book(stock.shelf() == nullptr || stock.shelf()->count() == stock.on_hand(), point,
              "the shelf does not hold what is on hand");
  assert_book((stock.backlog() == 0) == point.backorders().entries().empty(), point,
              "the backlog is not what is queued");
  assert_book(!loses || stock.backlog() == point.backorders().owed_to_links(), point,
              "a lost sale was backordered");
  assert_book(stock.on_order() == (link != nullptr ? link->waiting() + link->in_transit() : 0),
              point, "what is on order is neither waiting nor in transit");
  const double left =
      tally.demanded - (loses ? tally.short_units : 0) + tally.requested + tally.wasted;
  const double expected = opening_balances_[number] + tally.units_ordered - left;
  // Sums of whole numbers are exact up to 2^53.
  const bool is_exact = std::abs(expected) + tally.units_ordered + tally.demanded + left < 0x1p53;
  assert_book(!is_exact || balance_of(point) == expected, point,
              "the position is not what was ordered less what has left");
}

void Audit::check_backorders(std::span<const StockPoint> points, std::span<const Link> links) {
  std::vector<Quantity> owed(links.size());
  for (const StockPoint& point : points) {
    const Ring<BackorderQueue::Backorder>& entries = point.backorders().entries();
    Quantity queued = 0;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      queued += entries[i].units;
      if (entries[i].creditor != BackorderQueue::kCustomers)
        owed[entries[i].creditor] += entries[i].units;
    }
    assert_book(queued == point.stock().backlog(), point, "the backlog is not what is queued");
  }
  for (std::size_t i = 0; i < links.size(); ++i) {
    const std::vector<Quantity>& held = links[i].held();
    assert_book(links[i].waiting() == std::reduce(held.begin(), held.end(), owed[i]),
                points[links[i].to()], "what waits is neither backordered nor held by an outage");
  }
}

}  // namespace stockproof::detail
