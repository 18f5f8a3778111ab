// The table of `optimize --method all`.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "search/searches.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWorkForTable = 4e9;
constexpr double kTablePrecision = 0.002;

struct Kind {
  PolicyType type;
  bool capped = false;

  [[nodiscard]] std::string label() const {
    return fmt::format("{}{}", capped ? "capped " : "", name(type));
  }
};

constexpr std::array<Kind, 10> kKinds{{{PolicyType::kConstant},
                                       {PolicyType::kBaseStock},
                                       {PolicyType::kSS},
                                       {PolicyType::kMyopic},
                                       {PolicyType::kOptimal},
                                       {PolicyType::kRQ},
                                       {PolicyType::kBaseStock, true},
                                       {PolicyType::kProjected},
                                       {PolicyType::kDynamicSS},
                                       {PolicyType::kQRT}}};

bool has_no_parameters(PolicyType type) {
  return type == PolicyType::kMyopic || type == PolicyType::kOptimal;
}

// Whether it could do anything here that a simpler kind cannot.
bool is_worth_a_row(const Kind& kind, const Node& node, bool has_targets) {
  const Features features = features_of(node);
  const bool loses = features.has(Feature::kLostSales) || features.has(Feature::kShelfLife);
  if (kind.capped) return loses && review_period(node) && !node.policy.max_order;
  if (has_no_parameters(kind.type)) return !has_targets && has_periods(node);
  switch (kind.type) {
    case PolicyType::kConstant: return loses && review_period(node);
    case PolicyType::kProjected: return loses;
    case PolicyType::kDynamicSS: return features.has(Feature::kMarkovDemand);
    case PolicyType::kQRT: return features.has(Feature::kRenewalDemand) && !review_period(node);
    default: return true;
  }
}

// Empty where the kind has no meaning.
std::optional<Scenario> under(const Kind& kind, Scenario scenario) {
  Policy& policy = scenario.nodes.front().policy;
  Policy other{.type = kind.type};
  for (const PolicyParameter& setting : policy_settings()) copy_parameter(setting, policy, other);
  policy = std::move(other);
  try {
    check_combination(scenario);
  } catch (const InputError&) {
    return std::nullopt;
  }
  // Kinds often differ by about the default precision.
  scenario.run.precision = scenario.run.precision.value_or(kTablePrecision);
  return scenario;
}

BestPolicy best_of_kind(const Kind& kind, const Scenario& scenario, SearchOptions options,
                        const engine::Control& control) {
  if (kind.capped) options.free = {"max_order"};
  if (!has_no_parameters(kind.type) || options.exact)
    return best_policy(scenario, options, control);
  const WorkBudget budget(kWorkForTable);
  return optimize(scenario);
}

Alternative row_of(std::string label, const BestPolicy& best) {
  Alternative row{std::move(label), policies_of(best).front()};
  if (const auto* exact = std::get_if<Optimum>(&best)) {
    row.cost = exact->analysis.metrics.at(Metric::kCost);
  } else {
    const Estimate& cost = std::get<SimulatedOptimum>(best).simulation.metrics.at(Metric::kCost);
    row.cost = cost.mean;
    row.half_width = cost.half_width;
  }
  return row;
}

std::vector<std::string>& notes_of(BestPolicy& best) {
  if (auto* exact = std::get_if<Optimum>(&best)) return exact->analysis.notes;
  return std::get<SimulatedOptimum>(best).simulation.notes;
}

}  // namespace

BestPolicy compare_kinds(const Scenario& scenario, SearchOptions options,
                         const engine::Control& control) {
  if (!options.optimize.fixed.empty())
    throw InputError("--fix", "a method sets every parameter; leave out --fix or --method");
  options.optimize.method.clear();
  const Node& node = scenario.nodes.front();
  const Kind own{node.policy.type, !options.free.empty()};
  BestPolicy best = best_policy(scenario, options, control);
  options.free.clear();
  std::vector<Alternative> table;
  std::vector<std::string> notes;
  for (const Kind& kind : kKinds) {
    if (kind.label() == own.label()) {
      table.push_back(row_of(own.label(), best));
      continue;
    }
    if (!is_worth_a_row(kind, node, !targets_of(scenario, options).empty())) continue;
    try {
      if (const std::optional<Scenario> other = under(kind, scenario))
        table.push_back(row_of(kind.label(), best_of_kind(kind, *other, options, control)));
    } catch (const NoAnswer& reason) {
      if (control.stopped()) throw;
      notes.push_back(fmt::format("No row for {}: {}.", kind.label(), first_clause(reason.what())));
    }
  }
  if (std::ranges::count(table, own.label(), &Alternative::label) == 0)
    table.push_back(row_of(own.label(), best));
  const double least = std::ranges::min(table, {}, &Alternative::cost).cost;
  for (Alternative& row : table)
    row.gap = row.cost > least * (1 + 1e-11) ? row.cost / least - 1 : 0;
  std::vector<std::string>& all_notes = notes_of(best);
  all_notes.insert(all_notes.end(), notes.begin(), notes.end());
  std::visit(
      [&](auto& found) {
        found.table_heading = "type";
        found.table = std::move(table);
      },
      best);
  return best;
}

}  // namespace stockproof::detail
