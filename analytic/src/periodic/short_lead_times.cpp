#include "periodic/short_lead_times.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "numerics/work.hpp"
#include "periodic/periodic_model.hpp"
#include "stepped/renewal_search.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

// Values far apart suit the chain, which lists only those that occur.
bool has_formula(const PeriodSystem& system, const Policy& policy) {
  const Policy& settings = system.node().policy;
  return system.lost_sales() && system.life() == 0 && !settings.max_order &&
         !system.packs().bind() && system.demand().back().value < 5'000'000 &&
         (policy.type == PolicyType::kBaseStock || policy.type == PolicyType::kSS) &&
         policy.reorder_point.value_or(0) >= 0 && policy.order_up_to.value_or(1) >= 1;
}

// An order then lifts the stock to S whether or not a backlog would have built up, so the cycles
// are those of backorders.
ChainResult with_no_lead_time(const PeriodSystem& system, const Policy& policy,
                              bool with_distribution) {
  Node node = system.node();
  node.policy = policy;
  node.policy.review_period = system.node().policy.review_period;
  Solution solution = periodic_model(node)->solve(node, with_distribution);
  Rates& rates = solution.nodes.front();
  rates.backorders = 0;
  rates.units_ordered -= rates.shortage;
  if (with_distribution) lose_backlog(*solution.distribution);
  return {rates, std::move(solution.distribution),
          static_cast<std::size_t>(window_of(policy).width())};
}

// The last period's sales Z are on order, so the next are min(S - Z, D). Then
//
//   P(Z >= k) = P(D >= k) (1 - P(Z >= S + 1 - k)),
//
// which pairs each k with one other.
ChainResult with_lead_time_of_one(const PeriodSystem& system, Quantity level,
                                  bool with_distribution) {
  require_room(static_cast<double>(level), "the distribution of sales");
  spend(8 * static_cast<double>(level + std::ssize(system.demand())), "the distribution of sales");
  std::vector<double> below(level + 2);     // P(D < k)
  std::vector<double> at_least(level + 2);  // P(D >= k)
  for (const auto& [units, chance] : system.demand()) {
    if (units <= level) below[units + 1] += chance;
    at_least[std::min(units, level + 1)] += chance;
  }
  for (Quantity k = 1; k <= level + 1; ++k) {
    below[k] += below[k - 1];
    at_least[level + 1 - k] += at_least[level + 2 - k];
  }
  const auto sales_reach = [&](Quantity k) {
    if (k < 1 || k > level) return k < 1 ? 1.0 : 0.0;
    const double other = below[level + 1 - k];
    const double either = below[k] + at_least[k] * other;
    // If demand always takes both, the stock alternates from its start at S.
    return either > 0 ? at_least[k] * other / either : 0.5;
  };
  long double sales = 0;
  for (Quantity k = 1; k <= level; ++k) sales += sales_reach(k);

  const auto sold = static_cast<double>(sales);
  ChainResult result{.rates = {.demand = system.mean_demand(),
                               .on_hand = static_cast<double>(level) - 2 * sold,
                               .shortage = system.mean_demand() - sold,
                               .orders = sales_reach(1),
                               .units_ordered = sold,
                               .reviews = 1,
                               .deliveries = sales_reach(1)},
                     .states = static_cast<std::size_t>(level + 1)};
  std::vector<double> on_order(level + 1);
  for (Quantity k = 0; k <= level; ++k) {
    on_order[k] = std::max(0.0, sales_reach(k) - sales_reach(k + 1));
    result.rates.short_deliveries += on_order[k] * at_least[level + 1 - k];
  }
  // A cycle has a second period with a loss only if a full shelf sold out with nothing on order.
  result.rates.short_deliveries -= on_order[0] * at_least[level + 1] * at_least[1];
  if (with_distribution) {
    StockDistribution& stock = result.distribution.emplace();
    add_net_stock(level, on_order, demand_over(1, system.demand()), stock);
    lose_backlog(stock);
    trim(stock);
  }
  return result;
}

}  // namespace

std::optional<ChainResult> solve_by_formula(const PeriodSystem& system, const Policy& policy,
                                            bool with_distribution) {
  if (!has_formula(system, policy)) return std::nullopt;
  if (system.lead() == 0) return with_no_lead_time(system, policy, with_distribution);
  const Node& node = system.node();
  const bool forgets_start = system.demand().front().value == 0 ||
                             (!node.initial.on_hand && node.initial.pipeline.empty());
  if (system.lead() > 1 || review_period(node) != 1 || window_of(policy).width() > 1 ||
      !forgets_start)
    return std::nullopt;
  return with_lead_time_of_one(system, *policy.order_up_to, with_distribution);
}

std::optional<Policy> best_by_formula(const PeriodSystem& system, const Policy& open) {
  Costs costs = system.node().costs;
  if (!has_formula(system, open) || system.lead() > 0 || costs.shortage < costs.unit)
    return std::nullopt;
  costs.shortage -= costs.unit;  // a lost sale is not bought
  costs.backorder = 0;
  const std::shared_ptr<SteppedModel> model = periodic_model(system.node());
  LevelCosts levels = model->level_costs(costs);
  levels.lost_sales = true;
  return policy_from(open.type, best_renewal_window(levels, model->steps(),
                                                    costs.order * model->rate(), limits_of(open)));
}

}  // namespace stockproof::detail
