#include "stockproof/analyze.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof {
namespace detail {

void Rates::add(const Rates& other, double weight) {
  for (const auto field : {&Rates::demand, &Rates::on_hand, &Rates::backorders, &Rates::shortage,
                           &Rates::orders, &Rates::units_ordered, &Rates::waste, &Rates::reviews,
                           &Rates::supplier_wait, &Rates::deliveries, &Rates::short_deliveries}) {
    this->*field += weight * other.*field;
  }
}

Metrics<double> price(const Rates& rates, const Costs& costs) {
  Metrics<double> metrics{
      {Metric::kHoldingCost, costs.holding * rates.on_hand},
      {Metric::kBackorderCost, costs.backorder * rates.backorders},
      {Metric::kShortageCost, costs.shortage * rates.shortage},
      {Metric::kOrderCost, costs.order * rates.orders},
      {Metric::kUnitCost, costs.unit * rates.units_ordered},
      {Metric::kWasteCost, costs.waste * rates.waste},
      {Metric::kReviewCost, costs.review * rates.reviews},
      {Metric::kOnHand, rates.on_hand},
      {Metric::kBackorders, rates.backorders},
      {Metric::kOrderRate, rates.orders},
      {Metric::kShortageRate, rates.shortage},
      {Metric::kWasteRate, rates.waste},
      {Metric::kFillRate, rates.demand > 0 ? 1 - rates.shortage / rates.demand : 1},
  };
  double cost = 0;
  for (auto& [metric, value] : metrics) {
    if (value < 0) value = 0;  // rounding in a difference that is truly 0
    if (is_cost_part(metric)) cost += value;
  }
  metrics[Metric::kCost] = cost;
  return metrics;
}

// Searches call this for every candidate, so it builds no map.
double cost_of(const Rates& rates, const Costs& costs) {
  double cost = 0;
  for (const double part : {costs.holding * rates.on_hand, costs.backorder * rates.backorders,
                            costs.shortage * rates.shortage, costs.order * rates.orders,
                            costs.unit * rates.units_ordered, costs.waste * rates.waste,
                            costs.review * rates.reviews}) {
    cost += part < 0 ? 0 : part;
  }
  return cost;
}

namespace {

double cycle_service(const Rates& rates) {
  return std::clamp(1 - rates.short_deliveries / rates.deliveries, 0.0, 1.0);
}

// The solvers count steps of the resolution.
void put_in_units(double resolution, Analysis& analysis) {
  const auto convert = [&](Metrics<double>& metrics) {
    for (auto& [metric, value] : metrics) value *= counts_stock(metric) ? resolution : 1;
  };
  convert(analysis.metrics);
  for (auto& node : analysis.nodes) convert(node.metrics);
  for (PeriodMetrics<double>& period : analysis.by_period) {
    convert(period.metrics);
    period.demand *= resolution;
    period.ordered *= resolution;
  }
  for (auto& [name, value] : analysis.details) {
    const bool is_amount = name.starts_with("lead_time_demand") || name == "mean_level";
    const double factor = is_amount                  ? resolution
                          : name == "level_variance" ? resolution * resolution
                                                     : 1;
    if (auto* one = std::get_if<double>(&value)) *one *= factor;
    if (auto* list = std::get_if<std::vector<double>>(&value)) {
      for (double& entry : *list) entry *= factor;
    }
  }
}

}  // namespace

Analysis analyze_with(const Solver& solver, const Scenario& scenario, bool with_distribution) {
  Solution solution = solver.evaluate(scenario, with_distribution);
  Analysis analysis{.solver = std::string(solver.name),
                    .exact = solution.exact,
                    .details = std::move(solution.details),
                    .distribution = std::move(solution.distribution),
                    .notes = std::move(solution.notes)};
  if (with_distribution && !analysis.distribution) {
    analysis.notes.push_back(
        fmt::format("The solver {} gives no stock distribution.", solver.name));
  }
  const Tree tree(scenario);
  Rates customers;  // the system's service is what they see
  Rates waiting;
  bool counts_cycles = true;
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
    const Node& node = scenario.nodes[i];
    const Rates& rates = solution.nodes[i];
    const auto copies = static_cast<double>(tree.copies[i]);
    Metrics<double> metrics = price(rates, node.costs);
    if (can_wait(node)) metrics[Metric::kSupplierWait] = std::max(0.0, rates.supplier_wait);
    for (const auto& [metric, value] : metrics) {
      if (!std::isfinite(value)) {
        throw NoAnswer(fmt::format("the solver {} lost its accuracy in {}; use simulate",
                                   solver.name, name(metric)));
      }
      analysis.metrics[metric] += copies * value;
    }
    if (rates.deliveries > 0) metrics[Metric::kCycleService] = cycle_service(rates);
    if (has_customers(node) && rates.deliveries == 0) counts_cycles = false;
    analysis.nodes.push_back({node.id, std::move(metrics)});
    if (has_customers(node)) customers.add(rates, copies);
    if (can_wait(node))
      waiting.add({.units_ordered = 1, .supplier_wait = rates.supplier_wait},
                  copies * rates.units_ordered);
  }
  const Metrics<double> service = price(customers, {});
  for (const Metric metric : {Metric::kBackorders, Metric::kShortageRate, Metric::kFillRate}) {
    analysis.metrics[metric] = service.at(metric);
  }
  if (counts_cycles) analysis.metrics[Metric::kCycleService] = cycle_service(customers);
  if (waiting.units_ordered > 0) {
    analysis.metrics[Metric::kSupplierWait] =
        std::max(0.0, waiting.supplier_wait / waiting.units_ordered);
  }
  if (!solution.by_period.empty()) price_by_period(scenario.nodes.front(), solution, analysis);
  put_in_units(resolution_of(scenario), analysis);
  analysis.notes.insert(analysis.notes.end(), scenario.notes.begin(), scenario.notes.end());
  return analysis;
}

}  // namespace detail

Analysis analyze(const Scenario& scenario, const AnalyzeOptions& options) {
  detail::require_complete_policies(scenario);
  if (detail::stocks_nothing(scenario))
    return analyze_with(detail::no_stock_solver(), scenario, options.distribution);
  return analyze_with(detail::choose_solver(scenario, options.solver), scenario,
                      options.distribution);
}

}  // namespace stockproof
