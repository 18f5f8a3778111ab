#pragma once

#include <span>
#include <vector>

#include "stock/stock_point.hpp"
#include "supply/link.hpp"

namespace stockproof::detail {

/// Asserts that the books balance. A build with assertions does so after each event, and aborts
/// with the name of the book that does not.
class Audit {
 public:
#ifdef NDEBUG
  static constexpr bool kIsOn = false;
#else
  static constexpr bool kIsOn = true;
#endif

  /// Notes each point's balance, when its tally starts afresh.
  void open(std::span<const StockPoint> points);

  /// `link` is null for a point with a machine.
  void check_point(std::span<const StockPoint> points, Index number, const Link* link) const;

  /// That each supplier and each link agree on what is owed. It reads every backorder, and so is
  /// called only when the totals are taken.
  static void check_backorders(std::span<const StockPoint> points, std::span<const Link> links);

 private:
  std::vector<double> opening_balances_;
};

}  // namespace stockproof::detail
