#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

struct Retailers {
  Quantity count = 1;
  double rate = 1;  ///< of each one's Poisson demand
  Quantity batch = 1;

  [[nodiscard]] double order_rate() const {
    return static_cast<double>(count) * rate / static_cast<double>(batch);
  }
};

/// The retailers' orders, as seen from one of them at the moment that it orders. The supplier's
/// order that fills it follows the j-th order before, or for j <= 0 the (-j)-th after, by the delay
/// or by the next order's time if that is less.
class OrderStream {
 public:
  virtual ~OrderStream() = default;

  /// Summed over j from `first` >= 1 to `last`: the chance that the supplier ordered less than a
  /// given time ago.
  [[nodiscard]] virtual std::function<double(double)> chance_recent(double delay, Quantity first,
                                                                    Quantity last) const = 0;

  /// Summed over -j from `first` >= 0 to `last`: the chance that this retailer has more than 0, 1,
  /// ... demands before the supplier orders.
  [[nodiscard]] virtual std::vector<double> demands_before(double delay, Quantity first,
                                                           Quantity last) const = 0;
};

/// The true stream: a merge of independent Erlang streams.
std::unique_ptr<OrderStream> merged_stream(const Retailers& retailers);
/// Moinzadeh and Zhou's approximation: the same gaps, but independent of each other and of demand.
std::unique_ptr<OrderStream> renewal_stream(const Retailers& retailers);

/// The chance that no order comes within a time of the last.
double chance_quiet(const Retailers& retailers, double time);

/// A time within which at least this many more orders all but surely come.
double time_for_orders(const Retailers& retailers, Quantity orders);

/// Calls visit(time, weight) at the nodes of a rule, from 0 to `end`, fine enough for any chance in
/// this stream.
void integrate(const Retailers& retailers, double end,
               const std::function<void(double, double)>& visit);

}  // namespace stockproof::detail
