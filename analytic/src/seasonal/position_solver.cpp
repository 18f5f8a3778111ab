// Demand, costs or levels that vary by period, where the inventory position is the whole state.

#include <algorithm>
#include <utility>

#include "numerics/work.hpp"
#include "seasonal/covered_periods.hpp"
#include "seasonal/decision_process.hpp"
#include "seasonal/positions.hpp"
#include "seasonal/schedule_search.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

Unmet unmet_positions(const Scenario& scenario) {
  const Node& node = scenario.nodes.front();
  if (Unmet need = unmet_seasons(scenario)) return need;
  if (node.shortage == Shortage::kLost &&
      (lead_periods(node) > 0 || !node.initial.pipeline.empty()))
    return "backorders, or else a lead time of 0 and nothing on order";
  const auto fits = [](const Policy& entry) {
    return !entry.table || entry.table->is_by_position();
  };
  return unless(std::ranges::all_of(entries_of(node.policy), fits), "a table by position");
}

class PositionWalk {
 public:
  explicit PositionWalk(const Seasons& seasons) : seasons_(seasons), rates_(seasons.count()) {}

  Solution solve() {
    const Node& node = seasons_.node();
    MassRun positions{initial_position(node), {1.0}};
    if (!seasons_.ends())
      positions = long_run_positions(
          node, [this](MassRun start) { return through_cycle(std::move(start)); });
    for_each_opening_period(seasons_, [&](const CoveredPeriod& covered) {
      rates_[covered.period()] = covered.rates_from(positions.first);
    });
    CoveredPeriods arrivals(seasons_);
    for (std::size_t period = 0; period < seasons_.count(); ++period)
      positions = pass_period(period, positions, arrivals.next());
    if (seasons_.loses()) count_short_cycles();
    // Deliveries of the initial pipeline may coincide with others.
    for (Rates& rates : rates_)
      rates.deliveries *= seasons_.ends() && !node.initial.pipeline.empty() ? 0 : 1;
    const double left = seasons_.ends() ? rates_.back().on_hand : 0;
    return solution_by_period(timetable_of(node).value(), std::move(rates_), left);
  }

 private:
  [[nodiscard]] PositionRule rule_in(std::size_t period) const {
    return {seasons_.policy(period), order_range(seasons_, period)};
  }

  [[nodiscard]] MassRun after_period(std::size_t period, const MassRun& positions) const {
    MassRun left = after_demand(positions, negated(as_run(seasons_.demand(period).masses)));
    if (!seasons_.loses()) return left;
    return after_moves(left, [](Quantity net) { return std::max<Quantity>(net, 0); });
  }

  [[nodiscard]] MassRun through_cycle(MassRun positions) const {
    Rates unused;
    for (std::size_t period = 0; period < seasons_.count(); ++period)
      positions = after_period(period, after_orders(positions, rule_in(period), unused));
    return positions;
  }

  MassRun pass_period(std::size_t period, const MassRun& before,
                      const std::optional<CoveredPeriod>& covered) {
    const PositionRule rule = rule_in(period);
    Rates& rates = rates_[period];
    rates.demand = seasons_.demand(period).mean;
    rates.reviews = seasons_.reviews(period) ? 1 : 0;
    const MassRun raised = after_orders(before, rule, rates);
    if (covered) {
      spend(25 * static_cast<double>(before.masses.size() + raised.masses.size()),
            "the costs by period");
      Rates& later = rates_[covered->period() % seasons_.count()];
      for_each_position(raised, [&](Quantity position, double chance) {
        later.add(covered->rates_from(position), chance);
      });
      later.deliveries = rates.orders;
      for_each_position(before, [&](Quantity position, double chance) {
        if (rule.order_at(position) > 0)
          later.short_deliveries += chance * covered->backlog_chance(position);
      });
    }
    if (seasons_.loses()) {
      const MassRun demand = as_run(seasons_.demand(period).masses);
      const CountDistribution count(demand.first, demand.masses);
      EmptyShelf& shelf = shelves_.emplace_back(EmptyShelf{rule.order_at(0) > 0, demand.at(0)});
      for_each_position(raised, [&](Quantity position, double chance) {
        shelf.loses += chance * count.at(position + 1).empty;
      });
    }
    return after_period(period, raised);
  }

  // After a sale is lost the shelf is empty, until the next period that orders for an empty shelf.
  // A cycle is short if it has a last loss, with no demand between that and its end.
  void count_short_cycles() {
    double marked = 0;
    for (int pass = seasons_.ends() ? 1 : 2; pass > 0; --pass) {
      for (std::size_t period = 0; period < shelves_.size(); ++period) {
        const EmptyShelf& shelf = shelves_[period];
        if (shelf.is_refilled) rates_[period].short_deliveries = std::exchange(marked, 0);
        marked = marked * shelf.no_demand + shelf.loses;
      }
    }
  }

  struct EmptyShelf {
    bool is_refilled;
    double no_demand;
    double loses = 0;  // the chance that a sale is lost in the period
  };

  const Seasons& seasons_;
  std::vector<Rates> rates_;
  std::vector<EmptyShelf> shelves_;
};

Solution evaluate_positions(const Scenario& scenario, bool /*with_distribution*/) {
  const Seasons seasons(scenario.nodes.front());
  return PositionWalk(seasons).solve();
}

Search search_positions(const Scenario& scenario, std::string_view /*method*/) {
  const Seasons seasons(scenario.nodes.front());
  return search_schedule(seasons, position_process);
}

}  // namespace

Solver seasonal_solver() {
  return {
      "seasonal",
      {.required = {Feature::kPeriodDemand, Feature::kPeriodicReview},
       .supported = kAnyCountUnitAndStart + kAnyTimetable +
                    Features{Feature::kDemandSizes, Feature::kInstantSupply, Feature::kLostSales,
                             Feature::kOrderCap, Feature::kOrderSizes, Feature::kPolicyOfAges},
       .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ, PolicyType::kConstant,
                    PolicyType::kOptimal},
       .further = unmet_positions},
      evaluate_positions,
      search_positions};
}

}  // namespace stockproof::detail
