#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "echelon/order_stream.hpp"
#include "solver.hpp"
#include "window/window_model.hpp"

namespace stockproof::detail {

/// One supplier and its identical retailers, with the supplier's reorder point counted in batches.
class TwoEchelon {
 public:
  using MakeStream = std::unique_ptr<OrderStream> (*)(const Retailers&);

  TwoEchelon(const Scenario& scenario, MakeStream make_stream);

  [[nodiscard]] std::size_t supplier_index() const { return supplier_index_; }
  [[nodiscard]] const Node& supplier() const { return supplier_; }
  [[nodiscard]] const Node& retailer() const { return retailer_; }
  [[nodiscard]] const Retailers& retailers() const { return retailers_; }
  [[nodiscard]] Quantity batches() const { return batches_; }  ///< in one of the supplier's orders
  [[nodiscard]] double supplier_lead_time() const { return supplier_lead_time_; }

  /// What a supplier's policy means for the supplier, and for any window of a retailer's.
  struct Service {
    Rates supplier;
    double wait = 0;
    WindowModel retailer;
  };
  [[nodiscard]] Service service(Quantity reorder_batches, double delay) const;

  /// Gives the rates under the supplier's policy, for any top level of the retailers'.
  [[nodiscard]] std::function<Solution(Quantity)> by_retailer_top(Quantity reorder_point,
                                                                  double delay) const;

  /// The scenario's own policies, which must be complete.
  [[nodiscard]] Solution solve() const;

 private:
  std::size_t supplier_index_;
  const Node& supplier_;
  const Node& retailer_;
  Retailers retailers_;
  Quantity batches_;
  double supplier_lead_time_;
  double transit_time_;
  std::unique_ptr<OrderStream> stream_;
};

/// Rounded down, also below 0.
Quantity whole_batches(Quantity units, Quantity batch);

/// What `TwoEchelon` needs of the order quantities and the initial stock, if they lack it.
Unmet unmet_whole_batches(const Node& supplier, const Node& retailer);

struct EchelonCosts {
  double supplier = 0;
  double retailers = 0;

  [[nodiscard]] double system() const { return supplier + retailers; }
};

std::vector<Detail> effect_of_delay(const EchelonCosts& prompt, const EchelonCosts& delayed,
                                    const Node& supplier);

/// Moinzadeh and Zhou's search for the reorder points and the delay, for the whole system or for
/// each party in turn.
Search search_whole_batches(const TwoEchelon& model, bool decentralized);

/// Chooses all that the policies leave out, for the whole system.
Search search_two_echelons(const Scenario& open, std::optional<double> min_fill_rate);

}  // namespace stockproof::detail
