#include <fmt/format.h>

#include <algorithm>

#include "assumptions.hpp"
#include "renewal/delay_search.hpp"
#include "renewal/renewal_model.hpp"
#include "solver.hpp"
#include "window/packs.hpp"

namespace stockproof::detail {
namespace {

// Well below anything that a simulation could resolve.
constexpr double kErrorOfAnExactResult = 1e-5;

Unmet unmet_gaps(const Scenario& scenario) {
  const Node& node = scenario.nodes.front();
  const auto* renewal = std::get_if<RenewalArrivals>(&node.demand.arrivals);
  return unless(
      renewal == nullptr || constant_lead_time(node) != 0 || cdf(renewal->interarrival, 0) < 1e-9,
      "gaps that are never 0 when the lead time is 0");
}

Assumptions renewal_assumptions() {
  return {.supported =
              kAnyCountUnitAndStart + Features{Feature::kPoissonDemand, Feature::kRenewalDemand,
                                               Feature::kInstantSupply, Feature::kOrderDelay,
                                               Feature::kOrderSizes},
          .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ, PolicyType::kQRT},
          .further = unmet_gaps};
}

Solution evaluate_renewal(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  const double lead_time = constant_lead_time(node).value();
  RenewalModel model(gap_of(node.demand), lead_time);
  const Window window = Packs(node.policy).widen(window_of(node.policy));
  const double delay = node.policy.delay.value_or(0);
  const auto [rates, stock_error, fill_rate_error, first] = model.rates(window, delay);
  const double squared_cv = variance(model.gap()) * rates.demand * rates.demand;
  Solution solution{{rates},
                    {{"mean_rate", rates.demand},
                     {"squared_cv", squared_cv},
                     {"index_of_dispersion", squared_cv},
                     {"lead_time_demand", rates.demand * lead_time},
                     {"mean_wait", std::max(0.0, rates.backorders / rates.demand)}}};
  // A delivery finds a backlog if its first unit is late. Gaps of 0 could join two deliveries.

  if (cdf(model.gap(), 0) < 1e-9 && first.chance_error <= kErrorOfAnExactResult) {
    solution.nodes.front().deliveries = rates.orders;
    solution.nodes.front().short_deliveries = rates.orders * first.chance;
  }
  if (!model.closed_form()) {
    constexpr double kTransformError = 1e-10;
    const double error =
        std::max(stock_error, fill_rate_error) + kTransformError * (1 + rates.demand * lead_time);
    solution.details.push_back({"numerical_error", error});
    solution.notes.push_back(fmt::format(
        "Stock, backorders and fill rate have an estimated numerical error of {:.1g}.", error));
    solution.exact =
        fill_rate_error <= kErrorOfAnExactResult &&
        stock_error <= kErrorOfAnExactResult * (rates.on_hand + rates.backorders + 1e-4);
  }
  if (with_distribution) solution.distribution = model.with_delay(delay).stock_distribution(window);
  return solution;
}

Search search_renewal(const Scenario& scenario, std::string_view /*method*/) {
  const Node& node = scenario.nodes.front();
  const Policy& open = node.policy;
  RenewalModel model(gap_of(node.demand), constant_lead_time(node).value());
  if (open.type == PolicyType::kQRT && !open.delay) return search_delay(model, open, node.costs);
  WindowModel windows = model.with_delay(open.delay.value_or(0));
  Search search = search_windows(windows, open, node.costs);
  search.policies.front().delay = open.delay;
  for (Alternative& row : search.table) row.policy.delay = open.delay;
  return search;
}

}  // namespace

Solver renewal_solver() {
  return {"renewal", renewal_assumptions(), evaluate_renewal, search_renewal};
}

}  // namespace stockproof::detail
