// What is asked of a search, and the requests that no search could answer.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "search/searches.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

// Units per time.
double most_supplied(const Node& node) {
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source)) {
    const std::optional<Outages>& outages = node.supply.outages;
    return 1 / mean(machine->production_time) /
           (outages ? 1 + mean(outages->downtime) / mean(outages->uptime) : 1);
  }
  const std::optional<double> period = review_period(node);
  if (!period || !node.policy.max_order) return HUGE_VAL;
  return static_cast<double>(
             std::ranges::max(entries_of(node.policy), {}, &Policy::max_order).max_order.value()) /
         *period;
}

bool names_cap(const std::string& path) {
  return fold_name(path.substr(path.rfind('.') + 1)) == fold_name("max_order");
}

void check_free(const Scenario& scenario, const SearchOptions& options) {
  for (const std::string& path : options.free) {
    if (!names_cap(path)) {
      throw InputError("--free", fmt::format("{} cannot be freed; only max_order can, as a "
                                             "policy's own parameters are free already",
                                             in_quotes(path)));
    }
  }
  if (std::ranges::any_of(options.optimize.fixed, names_cap))
    throw InputError("--free", "max_order cannot be both free and held by --fix");
  if (scenario.nodes.size() > 1)
    throw InputError("--free", "chooses the cap of a single node, and this is a network");
  if (std::holds_alternative<MachineSupply>(scenario.nodes.front().supply.source))
    throw InputError("--free", "max_order has no meaning with a machine, which places no orders");
}

}  // namespace

Problem::Problem(const Scenario& given, const SearchOptions& asked, bool is_static)
    : scenario(given),
      options(asked),
      open(keep_only(given, asked.optimize.fixed)),
      targets(targets_of(given, asked)),
      free_cap(!asked.free.empty()),
      by_period(!is_static && varies_in_time(open)) {
  if (free_cap) {
    check_free(given, asked);
    copy_parameter(*std::ranges::find(policy_settings(), "max_order", &PolicyParameter::name), {},
                   open.nodes.front().policy);
  }
  if (open.nodes.size() > 1) return;
  std::optional<double>& fill_rate = open.nodes.front().service.fill_rate;
  fill_rate = std::max(fill_rate, asked.min_fill_rate);
}

// A trace is left out, as a policy tuned to one history would flatter itself.
void require_searchable_features(const Scenario& scenario) {
  constexpr Features kSearchable =
      kAnyDemandModel + kAnySupply + kAnyShelfLife + kAnyPolicy + kAnyCountUnitAndStart +
      kAnyTimetable +
      Features{Feature::kNetwork,        Feature::kLostSales,  Feature::kCustomDemand,
               Feature::kBatchedReviews, Feature::kOrderSizes, Feature::kProjection,
               Feature::kSmoothedLevel};
  if (const Features beyond = features_of(scenario) - kSearchable; !beyond.empty())
    throw NoAnswer(fmt::format("the search by simulation needs {}",
                               assumption_against(beyond.list().front())));
}

// A large enough starting stock would meet any target for as long as a sample lasts.
void require_capacity(const Scenario& scenario, double fill_rate) {
  if (horizon_of(scenario)) return;
  const Tree tree(scenario);
  std::vector<double> drawn(scenario.nodes.size());  // by one copy, if no sale were lost
  double demanded = 0;
  double served = 0;
  for (std::size_t left = tree.top_down.size(); left-- > 0;) {
    const std::size_t i = tree.top_down[left];
    const Node& node = scenario.nodes[i];
    const double own = unit_rate(node.demand);
    drawn[i] = std::min(drawn[i] + own, most_supplied(node));
    demanded += static_cast<double>(tree.copies[i]) * own;
    if (const auto supplier = supplier_of(node)) {
      drawn[*supplier] += static_cast<double>(node.count) * drawn[i];
    } else {
      served += static_cast<double>(tree.copies[i]) * drawn[i];
    }
  }
  if (served > fill_rate * demanded) return;
  throw NoAnswer(
      fmt::format("no policy has a fill rate of {:g}: in the long run, supply can meet only {:.6g} "
                  "of the demand",
                  fill_rate, served / demanded));
}

void require_opposing_costs(const Scenario& scenario, bool has_target) {
  const auto any_node = [&](const auto& test) { return std::ranges::any_of(scenario.nodes, test); };
  if (!any_node([](const Node& node) {
        return node.costs.holding > 0 ||
               (node.planning_horizon && node.costs.unit > node.costs.salvage) ||
               (node.shelf_life && node.costs.waste + node.costs.unit > 0);
      }))
    throw NoFiniteOptimum("with no holding cost, more stock is never worse. Give costs.holding");
  if (!has_target &&
      !any_node([](const Node& node) { return node.costs.backorder + node.costs.shortage > 0; })) {
    throw NoFiniteOptimum(
        "running short costs nothing, so less stock is never worse. Give costs.backorder, "
        "costs.shortage, a service target or --min-fill-rate");
  }
}

std::optional<std::vector<Policy>> own_policies(const Scenario& scenario) {
  std::vector<Policy> policies;
  for (const Node& node : scenario.nodes) {
    if (!is_complete(node.policy)) return std::nullopt;
    policies.push_back(node.policy);
  }
  return policies;
}

}  // namespace stockproof::detail
