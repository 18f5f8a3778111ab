#include "search/period_guesses.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stockproof/detail/cost_rates.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/detail/work_budget.hpp"
#include "stockproof/optimize.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWorkForCoarseProgram = 4e8;

Distribution quantity_with(double average, double spread) {
  if (spread > 1.01 * average && average > 0)
    return {dist::NegativeBinomial{average, std::sqrt(spread)}};
  if (average < 3 && spread > 0) return {dist::Poisson{average}};
  return spread > 0 ? Distribution{dist::Normal{average, std::sqrt(spread)}}
                    : Distribution{dist::Constant{average}};
}

double usual_lead_time(const Node& node) {
  const auto* supply = std::get_if<LeadTimeSupply>(&node.supply.source);
  const double time = supply != nullptr ? mean(supply->lead_time) : 0;
  return has_periods(node) ? std::ceil(time) : time;
}

/// A node's demand, as if it stayed what it is over some stretch of time.
class DemandAhead {
 public:
  DemandAhead(const Node& node, const Timetable& timetable)
      : node_(node),
        means_(node.demand),
        rate_(unit_rate(node.demand)),
        varies_(features_of(node).has(Feature::kDemandSchedule)) {
    for (std::size_t period = 0; varies_ && has_periods(node) && period < timetable.count;
         ++period) {
      const double time = timetable.start_of(period);
      const double share = has_hidden_states(node) ? means_.between(time, time + 1) / rate_ : 1;
      variances_.by_period.push_back(share * variance(quantity_at(node.demand, time)));
    }
    variances_.length = timetable.step;
  }

  [[nodiscard]] Demand over(double from, double length) const {
    if (!varies_) return node_.demand;
    const double rate = std::max(means_.between(from, from + length) / length, 1e-4 * rate_);
    if (!has_periods(node_))
      return {PoissonArrivals{arrival_rate(node_.demand) * rate / rate_}, node_.demand.size};
    return {PeriodArrivals{},
            quantity_with(std::max(rate, 0.01), variance_over(from, length) / length)};
  }

  [[nodiscard]] double mean_in(double period) const { return means_.between(period, period + 1); }
  [[nodiscard]] double variance_over(double from, double length) const {
    if (!varies_) return length * variance(node_.demand.size);
    double total = 0;
    for (int period = 0; period < std::min(length, 1000.0); ++period)
      total += variances_.at(from + period);
    return total * std::max(1.0, length / 1000);
  }

 private:
  const Node& node_;
  MeanDemand means_;
  double rate_;
  bool varies_;
  Schedule<double> variances_;
};

// Its costs are the means, and its policy that of the first period.
Scenario without_time(Scenario scenario) {
  for (Node& node : scenario.nodes) {
    node.policy = Policy(policy_at(node.policy, 0));
    node.costs_by_period = {};
    node.planning_horizon.reset();
  }
  return scenario;
}

// The same node with backorders, a constant lead time and stock in lumps, under (s,S).
Node coarse_node(const Node& node, const Timetable& timetable, const DemandAhead& demand,
                 double lump) {
  const auto in_lumps = [&](Quantity units) -> Quantity {
    return std::llround(static_cast<double>(units) / lump);
  };
  Schedule<Distribution> quantities;
  Node coarse{.supply = {LeadTimeSupply{{dist::Constant{usual_lead_time(node)}}}},
              .policy = {.type = PolicyType::kSS, .review_period = node.policy.review_period},
              .costs = node.costs,
              .planning_horizon = node.planning_horizon};
  for (std::size_t period = 0; period < timetable.count; ++period) {
    const double time = timetable.start_of(period);
    quantities.by_period.push_back(
        quantity_with(demand.mean_in(time) / lump, demand.variance_over(time, 1) / lump / lump));
    Costs& costs = coarse.costs_by_period.by_period.emplace_back(costs_at(node, time));
    if (node.shortage == Shortage::kLost)
      costs.backorder = std::max(0.0, std::exchange(costs.shortage, 0) - costs.unit);
    const double target =
        std::max(node.service.fill_rate, node.service.cycle_service).value_or(0.5);
    costs.backorder = std::max(costs.backorder, costs.holding * target / (1 - target));
    if (node.policy.type == PolicyType::kBaseStock) costs.order = 0;
    coarse.costs.backorder = costs.backorder;
  }
  scale_costs(coarse, lump, 1);
  coarse.demand = {PeriodArrivals{.by_period = {quantities}}, mixture_over(quantities)};
  coarse.initial.on_hand = in_lumps(node.initial.on_hand.value_or(0));
  for (const Quantity units : node.initial.pipeline)
    coarse.initial.pipeline.push_back(in_lumps(units));
  return coarse;
}

bool suits_coarse_program(const Scenario& open) {
  const Node& node = open.nodes.front();
  const Policy& policy = node.policy;
  return open.nodes.size() == 1 && has_periods(node) && !node.shelf_life && !policy.max_order &&
         std::holds_alternative<LeadTimeSupply>(node.supply.source) && !policy.reorder_point &&
         !policy.order_up_to && !policy.order_quantity &&
         (policy.type == PolicyType::kBaseStock || policy.type == PolicyType::kSS ||
          policy.type == PolicyType::kRQ);
}

// Leaves the guesses as they are if the program has no answer.
void refine_by_program(const Node& node, const Timetable& timetable, const DemandAhead& demand,
                       PeriodGuesses& guesses) try {
  const double lump =
      std::max({1.0, std::floor(static_cast<double>(guesses.usual.level_scale) / 12),
                std::floor(static_cast<double>(top_level(guesses.usual.policy)) / 400)});
  const WorkBudget budget(kWorkForCoarseProgram);
  const Optimum optimum =
      optimize({.nodes = {coarse_node(node, timetable, demand, lump)}}, {.solver = "seasonal"});
  const Quantity floor = node.shortage == Shortage::kLost ? -1 : -100'000'000;
  for (std::size_t period = 0; period < timetable.count; ++period) {
    const Policy& found = policy_at(optimum.policies.front(), timetable.start_of(period));
    const auto in_units = [&](double lumps) {
      return std::max<Quantity>(floor, std::llround(lumps * lump));
    };
    const Quantity low =
        in_units(static_cast<double>(found.reorder_point.value()) + 0.5 - 0.5 / lump);
    const Quantity high =
        std::max(low + 1, in_units(static_cast<double>(found.order_up_to.value())));
    Policy& entry = guesses.entries[period];
    if (entry.reorder_point) entry.reorder_point = low;
    if (entry.order_up_to) entry.order_up_to = high;
    if (entry.order_quantity)
      entry.order_quantity =
          high - low + std::llround(demand.mean_in(timetable.start_of(period)) / 2);
  }
} catch (const NoAnswer&) {
  return;
}

void make_idle(const Node& node, const Policy& open, Quantity top, Policy& entry) {
  const double depth = 100 * (unit_rate(node.demand) * node.planning_horizon.value() +
                              static_cast<double>(std::abs(top)) + 1);
  const Quantity never =
      node.shortage == Shortage::kLost
          ? -1
          : -std::llround(std::min(1e9, std::pow(10, std::ceil(std::log10(depth)))));
  for (const PolicyParameter& parameter : form_of(entry.type).parameters) {
    if (is_set(open, parameter)) continue;
    if (parameter.role == ParameterRole::kTarget) entry.target = 0;
    for (Quantity& amount : amounts_of(entry, parameter)) {
      if (parameter.role == ParameterRole::kReorderPoint) amount = never;
      if (entry.type == PolicyType::kBaseStock) amount = never + 1;
      if (entry.type == PolicyType::kConstant) amount = 0;
    }
  }
}

// A supplier meets its customers' demand early, by the lead times below it. Each tier of suppliers
// is guessed from the demand that its own lead times cover.
void guess_suppliers(const Scenario& open, const std::vector<DemandAhead>& demands, double time,
                     double step, Scenario& steady, std::vector<FirstGuess>& found) {
  std::vector<std::vector<std::size_t>> lines(open.nodes.size());  // from each node to the top
  std::size_t deepest = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (std::optional<std::size_t> at = i; at; at = supplier_of(open.nodes[*at]))
      lines[i].push_back(*at);
    deepest = std::max(deepest, lines[i].size());
  }
  for (std::size_t depth = 1; depth < deepest; ++depth) {
    std::vector<bool> is_in_tier(lines.size());
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (lines[i].size() < depth) continue;
      const std::size_t steps_up = lines[i].size() - depth;
      const Node& supplier = open.nodes[lines[i][steps_up]];
      is_in_tier[lines[i][steps_up]] = is_in_tier[lines[i][steps_up]] || steps_up > 0;
      double early = 0;
      for (std::size_t up = 0; up < steps_up; ++up)
        early += usual_lead_time(open.nodes[lines[i][up]]);
      const double cover = usual_lead_time(supplier) + review_period(supplier).value_or(0);
      // Its review comes after this period's orders from below.
      const double seen = steps_up > 0 && has_periods(open.nodes[i]) ? 1 : 0;
      steady.nodes[i].demand = demands[i].over(time + early + seen, std::max(cover - seen, step));
    }
    const std::vector<FirstGuess> tier = first_guesses(steady);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (is_in_tier[i]) found[i] = tier[i];
    }
  }
}

}  // namespace

std::vector<PeriodGuesses> period_guesses(const Scenario& open, const Timetable& timetable) {
  Scenario steady = without_time(open);
  std::vector<DemandAhead> demands;
  demands.reserve(open.nodes.size());
  for (std::size_t i = 0; i < open.nodes.size(); ++i)
    steady.nodes[i].demand =
        demands.emplace_back(open.nodes[i], timetable).over(0, timetable.length());
  std::vector<PeriodGuesses> guesses;
  // A target that is whole here stays short in print as it is moved.
  for (FirstGuess& usual : first_guesses(steady)) {
    if (usual.policy.target && !open.nodes[guesses.size()].policy.target)
      usual.policy.target = std::ceil(*usual.policy.target);
    guesses.push_back({std::move(usual)});
  }
  for (std::size_t period = 0; period < timetable.count; ++period) {
    const double time = timetable.start_of(period);
    for (std::size_t i = 0; i < open.nodes.size(); ++i) {
      const Node& node = open.nodes[i];
      const double lead = usual_lead_time(node);
      const double cover = lead + review_period(node).value_or(0);
      Node& now = steady.nodes[i];
      // A constant order, or a projected level, is for the periods that its order covers.
      const bool is_for_arrival =
          node.policy.type == PolicyType::kConstant || node.policy.type == PolicyType::kProjected;
      const double from =
          time + (is_for_arrival ? lead : 0) + (review_period(node) ? 0 : timetable.step / 2);
      now.demand = demands[i].over(
          from, std::max(is_for_arrival ? cover - lead : cover, 1e-3 * timetable.step));
      now.costs = costs_at(node, time + lead);
      now.costs.order = costs_at(node, time).order;
      now.policy = policy_at(node.policy, time);
      if (now.policy.max_order == 0) now.policy.max_order.reset();
    }
    std::vector<FirstGuess> found = first_guesses(steady);
    guess_suppliers(open, demands, time, timetable.step, steady, found);
    for (std::size_t i = 0; i < found.size(); ++i) {
      guesses[i].entries.push_back(found[i].policy);
      if (std::optional<double>& target = guesses[i].entries.back().target;
          target && !open.nodes[i].policy.target)
        target = std::round(16 * *target) / 16;
      guesses[i].entries.back().max_order = policy_at(open.nodes[i].policy, time).max_order;
    }
  }
  if (suits_coarse_program(open))
    refine_by_program(open.nodes.front(), timetable, demands.front(), guesses.front());
  for (std::size_t i = 0; i < open.nodes.size(); ++i) {
    const Node& node = open.nodes[i];
    const auto* supply = std::get_if<LeadTimeSupply>(&node.supply.source);
    for (std::size_t period = 0; period < timetable.count; ++period) {
      const double left =
          timetable.length() - timetable.start_of(period) - (has_periods(node) ? 1 : 1e-9);
      const bool is_idle =
          timetable.horizon && supply != nullptr && cdf(supply->lead_time, left) == 0;
      guesses[i].is_idle.push_back(is_idle);
      if (is_idle)
        make_idle(node, node.policy, top_level(guesses[i].usual.policy),
                  guesses[i].entries[period]);
    }
  }
  return guesses;
}

}  // namespace stockproof::detail
