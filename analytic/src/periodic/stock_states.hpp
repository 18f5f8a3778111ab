#pragma once

// A period's demand acts on the stock alone, so the few distinct stocks get tables of their
// outcomes, and the pipeline is only a number in base (largest order + 1). The order is its last
// digit, which makes the values of all the orders in a state one run of memory.

#include <span>
#include <vector>

#include "numerics/sparse_chain.hpp"
#include "numerics/state_index.hpp"
#include "numerics/work.hpp"
#include "periodic/order_bounds.hpp"

namespace stockproof::detail {

/// Systems that differ only in their demand. Each is a kind of period.
using PeriodKinds = std::span<const PeriodSystem* const>;

/// Throws NoAnswer unless so many sweeps over the states, and so many figures for each, are within
/// the limits.
void require_feasible(PeriodKinds kinds, const OrderBounds& bounds, double sweeps, double figures);

/// The states in which an order is chosen, and where each order leads.
class StockStates {
 public:
  struct State {
    std::size_t number;
    std::size_t stock;
    std::size_t pipeline;
    Quantity most;  ///< the largest order that the bounds allow
    Quantity position;
  };

  /// It holds every stock that can follow from an empty shelf, or from `first`.
  StockStates(PeriodKinds kinds, const OrderBounds& bounds, const Ages& first, Work& work);

  /// Above every state's number. Some numbers lie outside the bounds.
  [[nodiscard]] std::size_t size() const { return deciding().size() * pipeline_units_.size(); }
  std::size_t number_of(const Ages& stock, std::vector<Quantity> pipeline);
  [[nodiscard]] Quantity net_of(const State& state) const {
    return state.position - pipeline_units_[state.pipeline];
  }
  /// As an OrderTable lists it.
  [[nodiscard]] std::vector<Quantity> entries_of(const State& state) const;

  /// For each state within the bounds.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const std::size_t pipelines = pipeline_units_.size();
    for (std::size_t stock = 0; stock < deciding().size(); ++stock) {
      const Quantity net = PeriodSystem::net_of(deciding()[stock]);
      for (std::size_t pipeline = 0; pipeline < pipelines; ++pipeline) {
        const Quantity position = net + pipeline_units_[pipeline];
        const Quantity most = std::min(bounds_.order, bounds_.position - position);
        if (most >= 0) visit(State{stock * pipelines + pipeline, stock, pipeline, most, position});
      }
    }
  }

  /// Prepares `costs_of_orders` for a period, from the values at its end. They must outlive that.
  void look_back(std::size_t kind, const Costs& costs, const Packs& packs,
                 const std::vector<double>& later);
  /// From each of these orders on. One that the packs forbid has an infinite cost.
  std::span<const double> costs_of_orders(const State& state, Quantity least, Quantity most);

  /// Adds the chance of each state that follows this one.
  void carry(std::size_t kind, const State& state, Quantity order, double chance,
             std::vector<double>& later);

 private:
  struct Kind {
    SparseChain outcomes;  // from stocks to carried stocks
    std::vector<Rates> means;
  };

  // With no lead time, the order is chosen before it joins the stock.
  [[nodiscard]] const StateIndex& deciding() const { return lead_ == 0 ? carried_ : stocks_; }
  void tabulate_stocks(PeriodKinds kinds);

  OrderBounds bounds_;
  Quantity lead_;
  Quantity choices_;
  Work& work_;
  StateIndex stocks_;   // as they face demand
  StateIndex carried_;  // as they pass to the next period
  std::vector<Kind> kinds_;
  std::vector<std::uint32_t> after_delivery_;  // by carried stock and units delivered
  std::vector<Quantity> pipeline_units_;

  // Of the period that was last prepared.
  const SparseChain* outcomes_ = nullptr;
  const std::vector<double>* later_ = nullptr;
  std::vector<double> period_costs_;
  std::vector<double> order_costs_;
  std::vector<double> delivered_;  // for a lead time below 2, as `after_delivery_`
  std::vector<double> totals_;
};

}  // namespace stockproof::detail
